#pragma once

#include <boltzsweep/discretization/problem.h>

#include <optional>

namespace boltzsweep
{
  /// A solution of the drift-diffusion-Poisson system, the model's limit for small ε.
  struct DriftDiffusionSolution
  {
    Vector density;               ///< At the nodes.
    Vector potential;             ///< At the nodes.
    double current;               ///< The total current, scaled like the kinetic one.
    Vector electron_current = {}; ///< In each cell: the total less the displacement current.
  };

  /// Whether the problem has two contacts that inject, Poisson's equation and no source.
  bool has_drift_diffusion_limit(const Problem &problem);

  /// Solve ∂x((−Θ ∂x ρ + β² E ρ)/ω) = 0 with Poisson's equation on the problem's columns, by
  /// Scharfetter and Gummel's fluxes and Newton's method. The contacts have the densities of their
  /// inflows. Where ω vanishes, a millionth of its largest value stands in. Empty without
  /// has_drift_diffusion_limit(), or if Newton's method fails.
  std::optional<DriftDiffusionSolution> solve_drift_diffusion(const Problem &problem);

  /// The state without space charge, from which a transient starts.
  DriftDiffusionSolution neutral_drift_diffusion(const Problem &problem);

  /// An implicit step to the problem's time, in which ∂t of a value is `rate` times its excess over
  /// `history`. Empty if Newton's method, which starts from `guess`, fails.
  std::optional<DriftDiffusionSolution> step_drift_diffusion(const Problem &problem, double rate,
                                                             const DriftDiffusionSolution &history,
                                                             const DriftDiffusionSolution &guess);
}
