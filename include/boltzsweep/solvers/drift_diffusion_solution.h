#pragma once

#include <boltzsweep/base/linear.h>

namespace boltzsweep
{
  /// A solution of the drift-diffusion-Poisson system, the model's limit for small ε.
  struct DriftDiffusionSolution
  {
    Vector density;               ///< The density of the electrons at the nodes of the mesh.
    Vector potential;             ///< The potential at the nodes of the mesh.
    double current;               ///< The total current, scaled like the kinetic one.
    Vector electron_current = {}; ///< The current of the electrons alone, in each cell.
    Vector holes = {};            ///< Their density at the nodes; empty if there are none.
    Vector quantum = {};          ///< The quantum potential at the nodes, in kT; or empty.
  };
}
