#include "general_family/discretization/poisson.h"

#include "general_family/discretization/shared_triangulation.h"
#include "linear_algebra/distributed_system.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>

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
      for (std::size_t number = 0; number < space.n_elements(); ++number)
      {
        const auto &element = space.element(number);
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
      }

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

  template <int dim>
  Vector Poisson<dim>::loads_of(const Vector &charge) const
  {
    constexpr unsigned int n = SpaceMesh<dim>::n_corners;
    AssertDimension(charge.size(), n * space.cells.size());
    Vector loads(n * space.n_elements());
    for (std::size_t place = 0; place < charge.size(); ++place)
      for (unsigned int b = 0; b < n; ++b)
        loads[place] += space.cells[place / n].mass[place % n][b] * charge[place / n * n + b];
    return loads;
  }

  // Only differences of the potential enter, so that its level adds no round-off.
  template <int dim>
  Vector Poisson<dim>::element_residuals(const double *potential, Vector loads) const
  {
    constexpr unsigned int n = SpaceMesh<dim>::n_corners;
    AssertDimension(loads.size(), n * space.n_elements());
    for (std::size_t number = 0; number < space.n_elements(); ++number)
    {
      const auto &element = space.element(number);
      for (unsigned int a = 0; a < n; ++a)
        for (unsigned int b = 1; b < n; ++b)
          loads[n * number + a] += element.stiffness[a][b] * (potential[element.vertices[b]] -
                                                              potential[element.vertices[0]]);
    }
    return loads;
  }

  template <int dim>
  Vector Poisson<dim>::own_residual(const double *potential, Vector loads) const
  {
    const Vector shares = element_residuals(potential, std::move(loads));
    Vector sums(space.n_vertices());
    for (std::size_t k = 0; k < shares.size(); ++k)
      sums[space.element(k / space.n_corners).vertices[k % space.n_corners]] += shares[k];
    return sums;
  }

  template <int dim>
  Vector Poisson<dim>::residual(const double *potential, Vector loads) const
  {
    Vector sums = own_residual(potential, std::move(loads));
    space.ranks.sum(sums.data(), sums.size());
    return sums;
  }

  template <int dim>
  void Poisson<dim>::solve(Vector loads, double *potential) const
  {
    if (!solver)
      solver = std::make_unique<Solver>(space);
    const Vector missed = own_residual(potential, std::move(loads));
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
