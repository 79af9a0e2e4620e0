#include <boltzsweep/discretization/phase_space_dofs.h>

#include "discretization/triangulation.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_dgq.h>

namespace boltzsweep
{
  namespace
  {
    // Both elements have the orthonormal basis 1, √3 ξ, √3 η and, for Q1, 3 ξη.
    constexpr std::array<double, 4> basis_factors = {1, Layout::root_three, Layout::root_three, 3};
  }

  PhaseSpaceDofs::PhaseSpaceDofs(const Mesh &mesh) : n_columns(mesh.n_x())
  {
    if (mesh.element() == Element::Q1)
      element = std::make_unique<dealii::FE_DGQLegendre<2>>(1);
    else
      element = std::make_unique<dealii::FE_DGP<2>>(1);
    make_triangulation(mesh, triangulation);
    dofs.reinit(triangulation);
    dofs.distribute_dofs(*element);
  }

  dealii::Vector<double> PhaseSpaceDofs::to_vector(const Distribution &f) const
  {
    dealii::Vector<double> vector(dofs.n_dofs());
    std::vector<dealii::types::global_dof_index> indices(element->n_dofs_per_cell());
    for (const auto &cell : dofs.active_cell_iterators())
    {
      const auto [level, tilt] = f.cell(column(cell), row(cell));
      const std::array coefficients = {level.mean, level.slope, tilt.mean, tilt.slope};
      cell->get_dof_indices(indices);
      for (std::size_t c = 0; c < indices.size(); ++c)
        vector[indices[c]] = coefficients[c] / basis_factors[c];
    }
    return vector;
  }

  void PhaseSpaceDofs::from_vector(const dealii::Vector<double> &vector, Distribution &f) const
  {
    std::fill_n(f.column(0), f.size(), 0.);
    std::vector<dealii::types::global_dof_index> indices(element->n_dofs_per_cell());
    for (const auto &cell : dofs.active_cell_iterators())
    {
      std::array<double, 4> coefficients = {};
      cell->get_dof_indices(indices);
      for (std::size_t c = 0; c < indices.size(); ++c)
        coefficients[c] = vector[indices[c]] * basis_factors[c];
      f.add_to_cell(column(cell), row(cell),
                    {{coefficients[0], coefficients[1]}, {coefficients[2], coefficients[3]}});
    }
  }
}
