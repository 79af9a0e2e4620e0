#pragma once

#include <boltzsweep/discretization/problem.h>

#include <optional>

namespace boltzsweep
{
  /// A steady solution of the drift-diffusion-Poisson system, the model's limit for small ε.
  struct DriftDiffusionSolution
  {
    Vector density;   ///< At the nodes.
    Vector potential; ///< At the nodes.
    double current;   ///< The electron flux toward +x, scaled like the kinetic current.
  };

  /// Solve ∂x((−Θ ∂x ρ + β² E ρ)/ω) = 0 with Poisson's equation on the problem's columns, by
  /// Scharfetter and Gummel's fluxes and Newton's method. The contacts have the densities of their
  /// inflows. Where ω vanishes, a millionth of its largest value stands in. Empty if the problem is
  /// periodic, has a prescribed field, a source or an empty contact, or if Newton's method fails.
  std::optional<DriftDiffusionSolution> solve_drift_diffusion(const Problem &problem);
}
