#include "general_family/discretization/fitted_source.h"

#include "drift_diffusion/scharfetter_gummel.h"
#include "general_family/discretization/momentum_space.h"

namespace boltzsweep::general
{
  template <int dim>
  std::array<double, SpaceMesh<dim>::n_corners>
  fitted_source(const typename SpaceMesh<dim>::Element &cell, const unsigned int axis,
                const double *density,
                const std::array<double, SpaceMesh<dim>::n_corners> &potential)
  {
    std::array<double, SpaceMesh<dim>::n_corners> source = {};
    double field = 0;
    for (unsigned int corner = 0; corner < source.size(); ++corner)
      field += cell.mean_gradients[axis][corner] * potential[corner];
    for (unsigned int edge = 0; edge < source.size() / 2; ++edge)
    {
      const unsigned int lower = with_bit(edge, axis, 0);
      const unsigned int upper = with_bit(edge, axis, 1);
      const double rise = potential[upper] - potential[lower];
      const double flux =
          ScharfetterGummel(rise, density[lower], density[upper]).flux / cell.widths[axis];
      const double drift = flux + (density[upper] - density[lower]) / cell.widths[axis];
      for (const unsigned int corner : {lower, upper})
        source[corner] = drift - field * density[corner];
    }
    return source;
  }

  template std::array<double, 2> fitted_source<1>(const SpaceMesh<1>::Element &, unsigned int,
                                                  const double *, const std::array<double, 2> &);
  template std::array<double, 4> fitted_source<2>(const SpaceMesh<2>::Element &, unsigned int,
                                                  const double *, const std::array<double, 4> &);
}
