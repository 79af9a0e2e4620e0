#pragma once

#include <boltzsweep/discretization/problem.h>

#include <optional>

namespace boltzsweep
{
  /// The paper's bounds on the factor by which Picard's iteration, without an accelerator and for a
  /// fixed field, reduces the error.
  struct ContractionEstimates
  {
    double nls_1;                ///< For NLS, at any ε.
    std::optional<double> nls_2; ///< For NLS, sharper at small ε; empty where its norm is none.
    double nest;                 ///< For NEST's outer iteration.
  };

  /// The estimates for `field` and an effective step of one over `rate`.
  ContractionEstimates estimate_contraction(const Problem &problem, const Vector &field,
                                            double rate);
}
