#include "general_family/discretization/fitted_source.h"

#include "drift_diffusion/scharfetter_gummel.h"
#include "general_family/discretization/momentum_space.h"

namespace boltzsweep::general
{
  template <int dim>
  FittedSource<dim>::FittedSource(const typename SpaceMesh<dim>::Element &cell,
                                  const unsigned int axis, const ByCorner &potential)
      : axis(axis)
  {
    double field = 0;
    for (unsigned int corner = 0; corner < potential.size(); ++corner)
      field += cell.mean_gradients[axis][corner] * potential[corner];
    for (unsigned int edge = 0; edge < potential.size() / 2; ++edge)
    {
      const unsigned int lower = with_bit(edge, axis, 0);
      const unsigned int upper = with_bit(edge, axis, 1);
      const ScharfetterGummel weights(potential[upper] - potential[lower], 0, 0);
      of_other[upper] = (weights.forward - 1) / cell.widths[axis];
      of_other[lower] = (1 - weights.backward) / cell.widths[axis];
      of_own[lower] = of_other[upper] - field;
      of_own[upper] = of_other[lower] - field;
    }
  }

  template struct FittedSource<1>;
  template struct FittedSource<2>;
}
