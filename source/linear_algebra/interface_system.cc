#include "linear_algebra/interface_system.h"

#include <deal.II/base/mpi.h>

#include <unordered_map>

namespace boltzsweep
{
  // A variable belongs to the first process that has its row, and they are numbered in that order.
  InterfaceSystem::InterfaceSystem(const Communicator &ranks, const Variables &own_rows,
                                   const Variables &own_columns)
  {
    std::vector<std::size_t> numbers;
    for (const auto &variable : own_rows)
      numbers.push_back(variable.number);
    const auto by_rank = dealii::Utilities::MPI::all_gather(MPI_Comm_f2c(ranks.handle()), numbers);
    std::unordered_map<std::size_t, int> indices;
    std::vector<std::size_t> starts = {0};
    for (const auto &of_rank : by_rank)
    {
      for (const std::size_t number : of_rank)
        indices.try_emplace(number, int(indices.size()));
      starts.push_back(indices.size());
    }
    size = indices.size();
    dealii::IndexSet owned(size);
    owned.add_range(starts[ranks.rank()], starts[ranks.rank() + 1]);

    for (const auto &variable : own_rows)
    {
      rows.push_back(indices.at(variable.number));
      if (variable.has_unit_diagonal && owned.is_element(rows.back()))
        unit_diagonal.push_back(rows.back());
    }
    for (const auto &variable : own_columns)
      columns.push_back(indices.at(variable.number));
    system.emplace(ranks, owned);
  }

  void InterfaceSystem::factorize(const ByRows &block)
  {
    AssertDimension(std::size_t(block.size()), rows.size() * columns.size());
    system->add(rows, columns, block.data());
    constexpr double one = 1;
    for (const int row : unit_diagonal)
      system->add({row}, {row}, &one);
    system->factorize();
  }

  Eigen::VectorXd InterfaceSystem::solve(const Eigen::VectorXd &loads)
  {
    Vector whole(size);
    Eigen::VectorXd::Map(whole.data(), Eigen::Index(size))(rows) = loads;
    whole = system->solve(std::move(whole));
    return Eigen::VectorXd::Map(whole.data(), Eigen::Index(size))(columns);
  }
}
