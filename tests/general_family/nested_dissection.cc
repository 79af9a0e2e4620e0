// Nested dissection solves random systems as a dense factorisation does, on any group of ranks.

#include "../tests.h"
#include "random_numbers.h"

#include "general_family/discretization/partition.h"
#include "linear_algebra/nested_dissection.h"

#include <boltzsweep/base/instruction_sets.h>
#include <boltzsweep/base/runtime.h>

#include <Eigen/LU>

using namespace boltzsweep;
using namespace boltzsweep::general;
using Eigen::Index;

namespace
{
  using Position = std::array<unsigned int, 2>;

  // As in the accelerator, a few variables fly out of each face of a cell, into the next cell or
  // back from a wall, and each vertex has one that its cells share.
  std::vector<NestedDissection::Cell> make_cells(const Position &n, const bool is_periodic,
                                                 const unsigned int per_face)
  {
    const auto flying = [&](const Position &from, const unsigned int face, const unsigned int k)
    {
      return NestedDissection::Variable{
          (4 * std::size_t(from[0] + n[0] * from[1]) + face) * per_face + k, 2, true};
    };
    const std::size_t n_flying = flying({0, n[1]}, 0, 0).number;
    std::vector<NestedDissection::Cell> cells;
    for (unsigned int number = 0; number < n[0] * n[1]; ++number)
    {
      NestedDissection::Cell &cell = cells.emplace_back();
      cell.position = {number % n[0], number / n[0]};
      for (unsigned int face = 0; face < 4; ++face)
      {
        const unsigned int axis = face / 2;
        Position behind = cell.position;
        behind[axis] = (behind[axis] + (face % 2 == 0 ? n[axis] - 1 : 1)) % n[axis];
        const bool is_wall = !is_periodic && cell.position[axis] == face % 2 * (n[axis] - 1);
        for (unsigned int k = 0; k < per_face; ++k)
        {
          cell.rows.push_back(flying(cell.position, face, k));
          cell.columns.push_back(is_wall ? flying(cell.position, face, k)
                                         : flying(behind, face ^ 1U, k));
        }
      }
      for (unsigned int corner = 0; corner < 4; ++corner)
      {
        const Position vertex = {cell.position[0] + corner % 2, cell.position[1] + corner / 2};
        const unsigned int n_cells =
            (vertex[0] % n[0] == 0 ? 1 : 2) * (vertex[1] % n[1] == 0 ? 1 : 2);
        cell.rows.push_back(
            {n_flying + vertex[0] + std::size_t(n[0] + 1) * vertex[1], 2 * n_cells, false});
        cell.columns.push_back(cell.rows.back());
      }
    }
    return cells;
  }

  void compare(const Communicator &ranks, const Position &n, const bool is_periodic,
               const unsigned int per_face, const double decades = 0)
  {
    const std::vector<NestedDissection::Cell> cells = make_cells(n, is_periodic, per_face);
    const auto size = Index(cells.back().rows.back().number + 1);
    const auto per_cell = Index(cells[0].rows.size());
    Eigen::MatrixXd whole = Eigen::MatrixXd::Zero(size, size);
    whole.diagonal().head(Index(cells.size()) * 4 * per_face).setOnes();
    Eigen::VectorXd whole_load = Eigen::VectorXd::Zero(size);
    std::vector<ByRows> matrices;
    std::vector<Eigen::VectorXd> loads;
    for (const NestedDissection::Cell &cell : cells)
    {
      ByRows &matrix = matrices.emplace_back(per_cell, per_cell);
      randomise(matrix.data(), matrix.size(), -1.5 / double(per_cell), 1.5 / double(per_cell));
      matrix.diagonal().tail(4).array() += 1;
      randomise(loads.emplace_back(per_cell).data(), per_cell, -1, 1);
      for (Index i = 0; i < per_cell; ++i)
      {
        whole_load[Index(cell.rows[i].number)] += loads.back()[i];
        for (Index j = 0; j < per_cell; ++j)
          whole(Index(cell.rows[i].number), Index(cell.columns[j].number)) += matrix(i, j);
      }
    }
    const Eigen::VectorXd expected = whole.partialPivLu().solve(whole_load);

    // The solver gets the same system in units that fall by so many decades from cell to cell.
    Eigen::VectorXd units(size);
    for (const NestedDissection::Cell &cell : cells)
      for (const NestedDissection::Variable &variable : cell.rows)
        units[Index(variable.number)] = std::pow(10, -decades * cell.position[0]);
    const auto values_of = [](const auto &variables, const Eigen::VectorXd &all)
    {
      Eigen::VectorXd some(variables.size());
      for (Index k = 0; k < some.size(); ++k)
        some[k] = all[Index(variables[k].number)];
      return some;
    };
    const Partition<2> partition(n, ranks.size());
    std::vector<NestedDissection::Cell> own;
    std::vector<ByRows> own_matrices;
    std::vector<Eigen::VectorXd> own_loads;
    for (std::size_t k = 0; k < cells.size(); ++k)
      if (partition.owner_of(cells[k].position) == ranks.rank())
      {
        const Eigen::VectorXd of_rows = values_of(cells[k].rows, units);
        own.push_back(cells[k]);
        own_matrices.emplace_back(of_rows.asDiagonal() * matrices[k] *
                                  values_of(cells[k].columns, units).cwiseInverse().asDiagonal());
        own_loads.emplace_back(of_rows.cwiseProduct(loads[k]));
      }

    // One solver serves several matrices, and each factorisation several right sides.
    NestedDissection solver(own, ranks);
    const auto solve = [&](const double factor)
    {
      std::vector<Eigen::VectorXd> solutions(own.size());
      solver.solve(
          [&](const std::size_t cell) { return Eigen::VectorXd(factor * own_loads[cell]); },
          [&](const std::size_t cell, const Eigen::VectorXd &values) { solutions[cell] = values; });
      return solutions;
    };
    for (const std::string &name : instruction_sets())
    {
      use_instruction_set(name);
      solver.factorize([&](const std::size_t cell) { return own_matrices[cell]; });
      for (const double factor : {1, -3})
      {
        const std::vector<Eigen::VectorXd> solutions = solve(factor);
        for (std::size_t cell = 0; cell < own.size(); ++cell)
        {
          check(solutions[cell].size() == per_cell, "each cell gets its solution");
          const auto &columns = own[cell].columns;
          check_below((solutions[cell].cwiseQuotient(values_of(columns, units)) -
                       factor * values_of(columns, expected))
                          .cwiseAbs()
                          .maxCoeff<Eigen::PropagateNaN>(),
                      1e-11, name + ": the solution");
        }
      }

      // The iteration recovers from a bad linearisation, so the solver must too.
      solver.factorize([&](const std::size_t cell)
                       { return ByRows(own_matrices[cell] * (ranks.rank() == 0 ? NAN : 1)); });
      for (const Eigen::VectorXd &values : solve(1))
        check(!values.allFinite(), "all ranks see that one has failed");
    }
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  const Communicator world = Communicator::world();
  const auto report = [&world](const std::string &group)
  {
    if (world.rank() == 0)
      passed(group);
  };
  for (const bool is_periodic : {false, true})
  {
    for (const Position &n : {Position{1, 1}, {2, 1}, {1, 7}, {2, 2}, {5, 3}})
      for (const unsigned int per_face : {1, 5})
        compare(world, n, is_periodic, per_face);
    compare(world, {13, 11}, is_periodic, 1); // enough for threads
    report(is_periodic ? "periodic sides" : "walls");
  }

  compare(world, {12, 3}, false, 2, /*decades=*/3);
  report("unknowns of many sizes");

  // The groups do different amounts of work, so none may wait for another.
  const unsigned int group = world.rank() % 2;
  const Communicator ranks = world.split(group);
  for (unsigned int round = 0; round <= group; ++round)
    compare(ranks, {4 + group, 3}, false, 2);
  report("groups of ranks");
}
