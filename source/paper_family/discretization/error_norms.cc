#include <boltzsweep/paper_family/norms.h>

#include "meshing/cartesian_triangulation.h"

#include <boltzsweep/paper_family/phase_space_dofs.h>
#include <boltzsweep/paper_family/projection.h>

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

namespace boltzsweep
{
  namespace
  {
    // The L² norm of `values` − `reference` on a Cartesian mesh, over that of the reference unless
    // that is zero.
    template <int dim>
    double relative_l2_error(const dealii::DoFHandler<dim> &dofs, dealii::Vector<double> values,
                             const std::function<double(const dealii::Point<dim> &)> &reference,
                             const dealii::Quadrature<dim> &quadrature)
    {
      const auto distance = [&]
      {
        dealii::Vector<double> by_cell(dofs.get_triangulation().n_active_cells());
        dealii::VectorTools::integrate_difference(
            dealii::MappingCartesian<dim>(), dofs, values,
            dealii::ScalarFunctionFromFunctionObject<dim>(reference), by_cell, quadrature,
            dealii::VectorTools::L2_norm);
        return by_cell.l2_norm();
      };
      const double error = distance();
      values = 0;
      const double size = distance();
      return size > 0 ? error / size : error;
    }
  }

  double relative_error(const Mesh &mesh, const Distribution &f, const Function &reference,
                        const double time)
  {
    const PhaseSpaceDofs phase_space(mesh);
    return relative_l2_error<2>(
        phase_space.dof_handler(), phase_space.to_vector(f),
        [&](const dealii::Point<2> &point) { return reference(point[0], point[1], time); },
        dealii::QGauss<2>(gauss_rule.size()));
  }

  double relative_error(const Mesh &mesh, const Vector &field, const Function &reference,
                        const double time)
  {
    dealii::Triangulation<1> line;
    make_cartesian_triangulation<1>({mesh.nodes()}, line);
    dealii::DoFHandler<1> dofs(line);
    dofs.distribute_dofs(dealii::FE_DGQ<1>(0));
    return relative_l2_error<1>(
        dofs, dealii::Vector<double>(field.begin(), field.end()),
        [&](const dealii::Point<1> &point) { return reference(point[0], 0, time); },
        dealii::QMidpoint<1>());
  }
}
