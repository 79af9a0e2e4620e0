#include <boltzsweep/solvers/fixed_point.h>

#include "algorithms/iteration_progress.h"
#include "base/huge_pages.h"

#include <boltzsweep/base/interrupts.h>

#include <limits>
#include <optional>

namespace boltzsweep
{
  namespace
  {
    // Counts the iterations since the residual last fell to half its best value, and since one was
    // near enough for mixing.
    class StallWatch
    {
    public:
      void observe(const Evaluation &evaluation)
      {
        n_far = evaluation.is_far ? n_far + 1 : 0;
        ++waited;
        if (evaluation.residual < 0.5 * best)
        {
          best = evaluation.residual;
          waited = 0;
        }
      }

      double best = std::numeric_limits<double>::infinity();
      unsigned int waited = 0, n_far = 0;
    };

    std::optional<Status> verdict(const IterationLimits &limits, const StallWatch &watch,
                                  const Evaluation &evaluation, const Communicator &communicator,
                                  IterationReport &report)
    {
      if (!std::isfinite(evaluation.residual) ||
          (limits.most_far > 0 && watch.n_far > limits.most_far))
        return Status::diverged;
      if (evaluation.error <= limits.tolerance && !evaluation.is_far)
        return Status::converged;
      constexpr unsigned int patience_at_round_off = 4;
      if (watch.waited >= patience_at_round_off && evaluation.residual < limits.round_off_level)
      {
        report.is_at_round_off = true;
        return Status::converged;
      }
      if (report.sweeps >= limits.maximum_sweeps ||
          (limits.patience > 0 && watch.waited >= limits.patience))
        return Status::not_converged;
      if (communicator.any(pending_interrupt() != 0))
        return Status::interrupted;
      return std::nullopt;
    }
  }

  double IterationReport::observed_rate() const
  {
    const std::size_t span = residuals.size() / 2;
    if (span == 0)
      return 0;
    return std::pow(residuals.back() / residuals[residuals.size() - 1 - span],
                    1 / static_cast<double>(span));
  }

  IterationReport iterate(FixedPointMap &map, Anderson &mixing, const IterationLimits &limits,
                          Vector &y)
  {
    IterationReport report;
    StallWatch watch;
    Vector image;
    resize_on_huge_pages(image, y.size());
    Vector weights;
    for (bool starts_anew = true;;)
    {
      const Evaluation evaluation = map.apply(y, image);
      report.sweeps += evaluation.sweeps;
      report.residual = evaluation.error;
      report.residuals.push_back(evaluation.residual);
      watch.observe(evaluation);
      if (const auto status = verdict(limits, watch, evaluation, mixing.communicator(), report))
      {
        report.status = *status;
        return report;
      }
      IterationProgress::note(report, limits.tolerance);

      if (starts_anew || evaluation.is_far)
      {
        map.weights(weights);
        mixing.reset(weights);
      }
      mixing.advance(y, image);
      starts_anew = evaluation.is_far;
    }
  }
}
