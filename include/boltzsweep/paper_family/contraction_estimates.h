#pragma once

#include <boltzsweep/paper_family/problem.h>

#include <optional>

namespace boltzsweep
{
  /// The paper's bounds (Section 3.3) on the factor by which one Picard iteration reduces the
  /// error. They hold for a fixed field and without an accelerator.
  struct ContractionEstimates
  {
    double nls_1; ///< The first bound for NLS, which holds at any ε.

    /// The second bound for NLS, which is sharper at small ε. It is empty where the expression in
    /// which it measures the error is not a norm.
    std::optional<double> nls_2;

    double nest; ///< The bound for NEST's outer iteration.
  };

  /// Compute the bounds for `field`, and for a stage whose effective time step is 1/`rate`.
  ContractionEstimates estimate_contraction(const Problem &problem, const Vector &field,
                                            double rate);
}
