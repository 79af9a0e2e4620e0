#pragma once

#include <boltzsweep/paper_family/problem.h>
#include <boltzsweep/solvers/drift_diffusion_solution.h>

#include <optional>

namespace boltzsweep
{
  /// Whether the functions below apply to the problem. It must have two contacts that inject
  /// electrons, a field that obeys Poisson's equation, and no source.
  bool has_drift_diffusion_limit(const Problem &problem);

  /// Solve the steady equation ∂x((−Θ ∂x ρ + β² E ρ)/ω) = 0 with Poisson's equation on the
  /// problem's columns. It is discretised with Scharfetter and Gummel's fluxes, and solved by
  /// Newton's method. The contacts have the densities of their inflows. Where ω vanishes, a
  /// millionth of its largest value stands in. The result is empty unless
  /// has_drift_diffusion_limit(), and also if Newton's method fails.
  std::optional<DriftDiffusionSolution> solve_drift_diffusion(const Problem &problem);

  /// The state without space charge, from which a transient starts.
  DriftDiffusionSolution neutral_drift_diffusion(const Problem &problem);

  /// Take an implicit step to the problem's time. The time derivative of each value is taken to be
  /// `rate` times its difference from that in `history`. Newton's method starts from `guess`, and
  /// the result is empty if it fails.
  std::optional<DriftDiffusionSolution> step_drift_diffusion(const Problem &problem, double rate,
                                                             const DriftDiffusionSolution &history,
                                                             const DriftDiffusionSolution &guess);
}
