#include "general_family/discretization/poisson.h"

#include "general_family/discretization/shared_triangulation.h"
#include "linear_algebra/distributed_system.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>

#include <algorithm>
#include <optional>

namespace boltzsweep::general
{
  // The matrix has deal.II's degrees of freedom as its rows, and each process has those it owns.
  template <int dim>
  struct Poisson<dim>::Solver
  {
    explicit Solver(const SpaceMesh<dim> &space) : row_of_vertex(space.n_vertices())
    {
      dealii::DoFHandler<dim> dofs(*space.triangulation);
      dofs.distribute_dofs(dealii::FE_Q<dim>(1));
      n_rows = dofs.n_dofs();
      for (const auto &cell : dofs.active_cell_iterators())
        for (const unsigned int corner : cell->vertex_indices())
          row_of_vertex[space.vertex_of(cell->active_cell_index(), corner)] =
              int(cell->vertex_dof_index(corner, 0));

      system.emplace(space.ranks, dofs.locally_owned_dofs());
      const auto add_element = [&](const Element &element)
      {
        DistributedSystem::Indices rows;
        Vector block;
        for (unsigned int a = 0; a < space.n_corners; ++a)
          if (space.is_free(element.vertices[a]))
          {
            rows.push_back(row_of_vertex[element.vertices[a]]);
            for (unsigned int b = 0; b < space.n_corners; ++b)
              if (space.is_free(element.vertices[b]))
                block.push_back(element.stiffness[a][b]);
          }
        system->add(rows, rows, block.data());
      };
      std::for_each(space.cells.begin(), space.cells.end(), add_element);
      std::for_each(space.oxide_cells.begin(), space.oxide_cells.end(), add_element);

      // The other rows are those of given potentials, and of periodic images.
      std::vector<bool> is_unknown(n_rows);
      for (std::size_t vertex = 0; vertex < space.n_vertices(); ++vertex)
        is_unknown[row_of_vertex[vertex]] = space.is_free(vertex);
      constexpr double one = 1;
      for (const auto row : dofs.locally_owned_dofs())
        if (!is_unknown[row])
          system->add({int(row)}, {int(row)}, &one);
      system->factorize();
    }

    std::size_t n_rows = 0;
    DistributedSystem::Indices row_of_vertex;
    std::optional<DistributedSystem> system;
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
  Vector Poisson<dim>::own_residual(const double *potential, const Vector &charge) const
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
    return sums;
  }

  template <int dim>
  Vector Poisson<dim>::residual(const double *potential, const Vector &charge) const
  {
    Vector sums = own_residual(potential, charge);
    space.ranks.sum(sums.data(), sums.size());
    return sums;
  }

  template <int dim>
  void Poisson<dim>::solve(const Vector &charge, double *potential) const
  {
    if (!solver)
      solver = std::make_unique<Solver>(space);
    const Vector missed = own_residual(potential, charge);
    Vector load(solver->n_rows);
    for (std::size_t vertex = 0; vertex < missed.size(); ++vertex)
      load[solver->row_of_vertex[vertex]] = space.is_free(vertex) ? -missed[vertex] : 0;
    const Vector change = solver->system->solve(std::move(load));
    for (std::size_t vertex = 0; vertex < missed.size(); ++vertex)
      potential[vertex] += change[solver->row_of_vertex[vertex]];
  }

  template class Poisson<1>;
  template class Poisson<2>;
}
