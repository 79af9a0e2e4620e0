#pragma once

#include <boltzsweep/solvers/anderson.h>
#include <boltzsweep/solvers/status.h>

namespace boltzsweep
{
  /// What a FixedPointMap G reports about one evaluation of G(y).
  struct Evaluation
  {
    double residual = 0;     ///< The relative size of G(y) − y.
    double error = 0;        ///< What must fall below the tolerance: the residual or an estimate.
    unsigned int sweeps = 1; ///< The number of sweeps that were needed.
    bool is_far = false;     ///< The change is too large for G to be linear, so it is not mixed.
  };

  /// A map G whose fixed point y = G(y) is sought.
  class FixedPointMap
  {
  public:
    virtual ~FixedPointMap() = default;

    /// Set `image` to G(y).
    virtual Evaluation apply(const Vector &y, Vector &image) = 0;

    /// After an evaluation, give the factors by which the entries of a residual are multiplied so
    /// that their sizes can be compared.
    virtual void weights(Vector &factors) const = 0;
  };

  /// The conditions on which an iteration ends.
  struct IterationLimits
  {
    double tolerance = 1e-8;             ///< The bound on Evaluation::error.
    unsigned int maximum_sweeps = 50000; ///< The number of sweeps that are allowed.
    unsigned int patience = 0;  ///< Iterations allowed without halving the residual; 0: any number.
    double round_off_level = 0; ///< An iteration that stalls below this residual has converged.
    unsigned int most_far = 0;  ///< So many Evaluation::is_far in a row are allowed; 0: any number.
  };

  /// How an iteration went, and how it ended.
  struct IterationReport
  {
    Status status = Status::converged; ///< How it ended.
    unsigned int sweeps = 0;           ///< The number of sweeps that were needed.
    double residual = 0;               ///< The last Evaluation::error.
    bool is_at_round_off = false;      ///< It converged as far as it can, but not to the tolerance.
    Vector residuals;                  ///< Evaluation::residual of each iteration.

    /// The factor by which the residual fell in an iteration, over the later half of them; zero if
    /// there was only one.
    double observed_rate() const;
  };

  /// Iterate on `map`, starting from `y`, until one of the `limits` is met. `mixing` chooses each
  /// new iterate. The solution is what the map computed in its last evaluation.
  IterationReport iterate(FixedPointMap &map, Anderson &mixing, const IterationLimits &limits,
                          Vector &y);
}
