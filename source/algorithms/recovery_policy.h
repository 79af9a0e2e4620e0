#pragma once

#include <boltzsweep/solvers/solve_report.h>
#include <boltzsweep/solvers/solver_settings.h>

namespace boltzsweep
{
  // Whether a failed solve may be followed by another attempt.
  struct RecoveryPolicy
  {
    // By default only a solver that `bounds_error` recovers, so the paper's methods stay unaided.
    static RecoveryPolicy of(const SolverSettings &settings, const bool bounds_error)
    {
      return {settings.recovery == Recovery::on ||
                  (settings.recovery == Recovery::automatic && bounds_error),
              settings.maximum_sweeps};
    }

    bool is_on = true;
    unsigned int maximum_sweeps = 0; // for all attempts of one step together

    // How often the increment of a bias, and a step of pseudo-time, may fail in one steady solve.
    int most_failed_increments = 6, most_failed_steps = 300;

    bool allows_retry(const SolveReport &so_far) const
    {
      return is_on && is_failure(so_far.status) && so_far.sweeps < maximum_sweeps;
    }
  };
}
