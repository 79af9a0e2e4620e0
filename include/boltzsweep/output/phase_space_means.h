#pragma once

#include <boltzsweep/base/linear.h>
#include <boltzsweep/model/function.h>

namespace boltzsweep
{
  /// The distribution f, averaged over each cell of phase space and summed over the components of
  /// the momentum that space does not have. A device's lengths are in µm. Its v is the momentum
  /// over the effective mass in 10⁸ cm/s, and its f is in cm⁻³ for each unit of v along each axis.
  struct PhaseSpaceMeans
  {
    Vector x_nodes; ///< The ends of the cells along x.
    Vector y_nodes; ///< The same along y, in the semiconductor. One dimension has none.
    Vector v_nodes; ///< The same along each component of v.
    Vector values;  ///< The cells count fastest along vx, and then along vy, x and y.

    /// The value in the cell that holds `point`, or zero outside the mesh. The time is ignored.
    double at(const PhasePoint &point) const;
  };
}
