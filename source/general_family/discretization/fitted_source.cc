#include "general_family/discretization/fitted_source.h"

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
      const double bernoulli = rise == 0 ? 1 : rise / std::expm1(rise);

      // The flux is the difference of these two, so they are equal in equilibrium.
      const double back = bernoulli * density[upper];
      const double forth = (bernoulli + rise) * density[lower];
      if (!(back > 0 && forth > 0))
        continue;
      const double steepest = 2.5;
      const double nearness = std::pow(4 * (back / (back + forth)) * (forth / (back + forth)), 2) *
                              std::exp(-std::pow(rise / steepest, 8));
      const double drift = (density[upper] - density[lower] + forth - back) / cell.widths[axis];
      for (const unsigned int corner : {lower, upper})
        source[corner] = nearness * (drift - field * density[corner]);
    }
    return source;
  }

  template std::array<double, 2> fitted_source<1>(const SpaceMesh<1>::Element &, unsigned int,
                                                  const double *, const std::array<double, 2> &);
  template std::array<double, 4> fitted_source<2>(const SpaceMesh<2>::Element &, unsigned int,
                                                  const double *, const std::array<double, 4> &);
}
