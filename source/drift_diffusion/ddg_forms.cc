#include "drift_diffusion/ddg_forms.h"

#include "meshing/cartesian_triangulation.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>

namespace boltzsweep::ddg
{
  Block Cell::block(const double shift, const double diffusion, const double drift) const
  {
    Block terms;
    for (unsigned int a = 0; a < 2; ++a)
      for (unsigned int b = 0; b < 2; ++b)
        terms[a][b] = shift * mass[a][b] + diffusion * stiffness[a][b] + drift * advection[a][b];
    return terms;
  }

  std::vector<Cell> integrate_cells(const Vector &nodes, const dealii::FiniteElement<1> &element)
  {
    using namespace dealii;
    Triangulation<1> triangulation;
    make_cartesian_triangulation<1>({nodes}, triangulation);
    AssertDimension(element.n_dofs_per_cell(), 2);
    DoFHandler<1> dof_handler(triangulation);
    dof_handler.distribute_dofs(element);
    FEValues<1> values(element, QGauss<1>(2), update_values | update_gradients | update_JxW_values);
    FEFaceValues<1> face_values(element, QGauss<0>(1), update_values);

    std::vector<Cell> cells;
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      Cell &data = cells.emplace_back();
      data.width = cell->measure();
      values.reinit(cell);
      for (const unsigned int a : values.dof_indices())
      {
        data.dofs[a] = cell->dof_index(a);
        data.gradients[a] = values.shape_grad(a, 0)[0];
        for (const unsigned int b : values.dof_indices())
          for (const unsigned int q : values.quadrature_point_indices())
          {
            const double trial = values.shape_value(b, q) * values.JxW(q);
            data.mass[a][b] += values.shape_value(a, q) * trial;
            data.advection[a][b] -= values.shape_grad(a, q)[0] * trial;
            data.stiffness[a][b] +=
                values.shape_grad(a, q) * values.shape_grad(b, q) * values.JxW(q);
          }
      }
      for (const unsigned int face : cell->face_indices())
      {
        face_values.reinit(cell, face);
        data.face_values[face] = {face_values.shape_value(0, 0), face_values.shape_value(1, 0)};
      }
    }
    return cells;
  }

  // Write [φ] for the jump of φ across the face, {φ} for its average, and h for the width of a
  // cell. The diffusive flux is then β₀ [φ]/h + {∂x φ}, and the interface correction adds {∂x g}
  // [φ] for the test function g.
  Block face_block(const std::initializer_list<Side> sides, const Side &test, const Side &trial)
  {
    constexpr double beta_0 = 2;
    const double share = 1. / static_cast<double>(sides.size());
    double penalty = 0;
    for (const Side &side : sides)
      penalty += share * beta_0 * side.diffusion / side.cell.width;

    Block terms;
    for (unsigned int a = 0; a < 2; ++a)
      for (unsigned int b = 0; b < 2; ++b)
        terms[a][b] =
            test.jump(a) * (penalty * trial.jump(b) + share * trial.flux(b) - trial.outflow(b)) +
            share * test.flux(a) * trial.jump(b);
    return terms;
  }
}
