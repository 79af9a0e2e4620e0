#include "general_family/discretization/poisson.h"

#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

namespace boltzsweep::general
{
  namespace trilinos = dealii::TrilinosWrappers;

  // The rows of the matrix are shared out evenly among the processes.
  template <int dim>
  struct Poisson<dim>::Solver
  {
    explicit Solver(const SpaceMesh<dim> &space)
        : group(MPI_Comm_f2c(space.ranks.handle())),
          rows(space.n_vertices())
    {
      rows.add_range(space.n_vertices() * space.ranks.rank() / space.ranks.size(),
                     space.n_vertices() * (space.ranks.rank() + 1) / space.ranks.size());
      const auto for_each_entry = [&space](const auto &add)
      {
        const auto add_element = [&](const Element &element)
        {
          for (unsigned int a = 0; a < space.n_corners; ++a)
            for (unsigned int b = 0; b < space.n_corners; ++b)
              if (a == b ||
                  (space.is_free(element.vertices[a]) && space.is_free(element.vertices[b])))
                add(element.vertices[a], element.vertices[b], element.stiffness[a][b]);
        };
        std::for_each(space.cells.begin(), space.cells.end(), add_element);
        std::for_each(space.oxide_cells.begin(), space.oxide_cells.end(), add_element);
      };
      constexpr unsigned int most_neighbours = 9;
      // deal.II's check of the size overflows on a process without rows.
      trilinos::SparsityPattern pattern(rows, group, rows.is_empty() ? 0 : most_neighbours);
      for_each_entry([&pattern](const unsigned int row, const unsigned int column, double)
                     { pattern.add(row, column); });
      pattern.compress();
      matrix.reinit(pattern);
      for_each_entry([this](const unsigned int row, const unsigned int column, const double value)
                     { matrix.add(row, column, value); });
      matrix.compress(dealii::VectorOperation::add);
      direct.initialize(matrix);
    }

    MPI_Comm group;
    dealii::IndexSet rows;
    trilinos::SparseMatrix matrix;
    dealii::SolverControl control{1, 0, false, false};
    trilinos::SolverDirect direct{control, trilinos::SolverDirect::AdditionalData()};
  };

  template <int dim>
  Poisson<dim>::Poisson(const SpaceMesh<dim> &space) : space(space)
  {
  }

  template <int dim>
  Poisson<dim>::~Poisson() = default;

  // Only differences of the potential enter, so that its level adds no round-off.
  template <int dim>
  auto Poisson<dim>::residual_in(const Element &element, const double *potential,
                                 const double *charge) -> CornerValues
  {
    CornerValues values = {};
    for (unsigned int a = 0; a < values.size(); ++a)
      for (unsigned int b = 0; b < values.size(); ++b)
        values[a] += element.stiffness[a][b] *
                         (potential[element.vertices[b]] - potential[element.vertices[0]]) +
                     (charge != nullptr ? element.mass[a][b] * charge[b] : 0);
    return values;
  }

  template <int dim>
  Vector Poisson<dim>::residual(const double *potential, const Vector &charge) const
  {
    AssertDimension(charge.size(), space.n_corners * space.cells.size());
    Vector sums(space.n_vertices());
    const auto add = [&](const Element &element, const double *own_charge)
    {
      const CornerValues values = residual_in(element, potential, own_charge);
      for (unsigned int a = 0; a < space.n_corners; ++a)
        sums[element.vertices[a]] += values[a];
    };
    for (std::size_t cell = 0; cell < space.cells.size(); ++cell)
      add(space.cells[cell], &charge[space.n_corners * cell]);
    for (const Element &element : space.oxide_cells)
      add(element, nullptr);
    space.ranks.sum(sums.data(), sums.size());
    return sums;
  }

  template <int dim>
  void Poisson<dim>::solve(const Vector &charge, double *potential) const
  {
    if (!solver)
      solver = std::make_unique<Solver>(space);
    const Vector missed = residual(potential, charge);
    trilinos::MPI::Vector load(solver->rows, solver->group), solution(load);
    for (const auto vertex : solver->rows)
      load[vertex] = space.is_free(vertex) ? -missed[vertex] : 0;
    load.compress(dealii::VectorOperation::insert);
    solver->direct.solve(solution, load);

    Vector change(space.n_vertices());
    for (const auto vertex : solver->rows)
      change[vertex] = solution[vertex];
    space.ranks.sum(change.data(), change.size());
    for (std::size_t vertex = 0; vertex < change.size(); ++vertex)
      potential[vertex] += change[vertex];
  }

  template class Poisson<1>;
  template class Poisson<2>;
}
