#include "general_family/discretization/momentum_axis.h"

#include "general_family/discretization/gauss_shares.h"
#include "meshing/cartesian_triangulation.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_cartesian.h>

namespace boltzsweep::general
{
  // Tested with φ, the derivative of f is ∫ φ f′ plus φ times the jump of f where the force enters.
  MomentumAxis::MomentumAxis(const Vector &nodes)
  {
    using namespace dealii;
    static const QGauss<1> gauss(2);
    static const FE_DGQArbitraryNodes<1> element(gauss);
    const auto at_end = [](const unsigned int k, const unsigned int side)
    { return element.shape_value(k, Point<1>(double(side))); };
    Assert(std::abs(at_end(0, 0) - near_share) < 1e-14,
           ExcMessage("The kernels are written for this element."));

    Triangulation<1> triangulation;
    make_cartesian_triangulation<1>({nodes}, triangulation);
    const MappingCartesian<1> mapping;
    FEValues<1> values(mapping, element, gauss,
                       update_gradients | update_quadrature_points | update_JxW_values);
    for (const auto &cell : triangulation.active_cell_iterators())
    {
      values.reinit(cell);
      const unsigned int first = 2 * cell->active_cell_index();
      for (const unsigned int i : values.dof_indices())
      {
        positions.push_back(values.quadrature_point(i)[0]);
        weights.push_back(values.JxW(i));
        for (const Drift drift : {rising, falling})
        {
          const unsigned int entrance = drift == rising ? 0 : 1;
          const double of_jump = at_end(i, entrance) / values.JxW(i);
          for (const unsigned int j : values.dof_indices())
          {
            const double slope = (drift == rising ? 1 : -1) * values.shape_grad(j, i)[0];
            derivatives[drift].push_back(
                {first + i, first + j, slope + of_jump * at_end(j, entrance)});
            if (!cell->at_boundary(entrance))
              derivatives[drift].push_back({first + i,
                                            2 * cell->neighbor(entrance)->active_cell_index() + j,
                                            -of_jump * at_end(j, 1 - entrance)});
          }
          if (drift == rising && cell->at_boundary(entrance))
            entering[i] = of_jump;
        }
      }
    }
  }
}
