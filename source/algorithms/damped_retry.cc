#include "algorithms/damped_retry.h"

#include "algorithms/iteration_progress.h"

namespace boltzsweep
{
  DampedRetry::DampedRetry(const SolverSettings &settings, const Communicator &communicator)
      : mixing(settings.iteration == Iteration::Anderson ? settings.anderson_depth : 0,
               settings.anderson_history, settings.relaxation, communicator),
        damped_mixing(settings.anderson_depth, AndersonHistory::restart, 0.5 * settings.relaxation,
                      communicator)
  {
  }

  SolveReport DampedRetry::solve(const RecoveryPolicy &policy,
                                 const std::function<SolveReport(const Attempt &)> &iterate)
  {
    SolveReport report = iterate({mixing, policy.maximum_sweeps, /*is_retry=*/false});
    if (policy.allows_retry(report))
    {
      IterationProgress::tell(
          report, "The iteration " +
                      std::string(report.status == Status::diverged ? "diverged" : "stalled") +
                      "; trying again with damping.");
      report.append(
          iterate({damped_mixing, policy.maximum_sweeps - report.sweeps, /*is_retry=*/true}));
    }
    return report;
  }
}
