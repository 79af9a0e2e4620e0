#include <boltzsweep/paper_family/phase_space_dofs.h>

#include "meshing/cartesian_triangulation.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_dgq.h>

namespace boltzsweep
{
  namespace
  {
    // Both elements have the orthonormal basis 1, √3 ξ, √3 η and, for Q1, 3 ξη.
    constexpr std::array<double, 4> basis_factors = {1, Layout::root_three, Layout::root_three, 3};

    Vector v_nodes_of(const Mesh &mesh)
    {
      Vector nodes;
      for (unsigned int j = 0; j <= mesh.n_v(); ++j)
        nodes.push_back(mesh.v(j, -1));
      return nodes;
    }
  }

  PhaseSpaceDofs::PhaseSpaceDofs(const Mesh &mesh)
      : PhaseSpaceDofs(mesh.nodes(), v_nodes_of(mesh), mesh.element())
  {
  }

  PhaseSpaceDofs::PhaseSpaceDofs(const Vector &x_nodes, const Vector &v_nodes, const Element kind)
      : n_columns(x_nodes.size() - 1)
  {
    if (kind == Element::Q1)
      element = std::make_unique<dealii::FE_DGQLegendre<2>>(1);
    else
      element = std::make_unique<dealii::FE_DGP<2>>(1);
    make_cartesian_triangulation<2>({x_nodes, v_nodes}, triangulation);
    dofs.reinit(triangulation);
    dofs.distribute_dofs(*element);
  }

  dealii::Vector<double> PhaseSpaceDofs::to_vector(const Distribution &f) const
  {
    AssertDimension(f.layout().n_cells(), triangulation.n_active_cells());
    return to_vector([&f](const unsigned int i, const unsigned int j) { return f.cell(i, j); });
  }

  dealii::Vector<double> PhaseSpaceDofs::to_vector(
      const std::function<Bilinear(unsigned int, unsigned int)> &on_cell) const
  {
    dealii::Vector<double> vector(dofs.n_dofs());
    std::vector<dealii::types::global_dof_index> indices(element->n_dofs_per_cell());
    for (const auto &cell : dofs.active_cell_iterators())
    {
      const auto [level, tilt] = on_cell(column(cell), row(cell));
      const std::array coefficients = {level.mean, level.slope, tilt.mean, tilt.slope};
      cell->get_dof_indices(indices);
      for (std::size_t c = 0; c < indices.size(); ++c)
        vector[indices[c]] = coefficients[c] / basis_factors[c];
    }
    return vector;
  }

  void PhaseSpaceDofs::from_vector(const dealii::Vector<double> &vector, Distribution &f) const
  {
    AssertDimension(vector.size(), dofs.n_dofs());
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
