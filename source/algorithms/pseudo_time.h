#pragma once

#include "algorithms/iteration_progress.h"
#include "algorithms/steady_system.h"

#include <algorithm>

namespace boltzsweep
{
  // The third kind of recovery: approach the steady state by Euler steps that grow, and solve for
  // it directly once they are long. The steps are only a path, so the data stay at the time of
  // `initial`, and each step is solved loosely.
  template <typename State>
  SolveReport follow_pseudo_time(SteadySystem<State> &system,
                                 const decltype(State::unknowns) &guess, const State &initial,
                                 const unsigned int allowed_sweeps, State &result)
  {
    constexpr int most_attempts = 300;
    constexpr double shrinking_after_failure = 8;
    constexpr unsigned int sweeps_of_easy_step = 3;
    const double tolerance = system.allows_loose_solves() ? 3e-2 : 0;
    const double settling_time = system.settling_time();
    const double longest_step = 30 * settling_time;

    State current = system.state_from(guess);
    double step = 0.1 * settling_time;
    SolveReport total;
    for (int attempt = 0, n_failures = 0;
         attempt < most_attempts && total.sweeps < allowed_sweeps &&
         n_failures < system.recovery().most_failed_steps;
         ++attempt)
    {
      const bool is_direct = step > longest_step;
      SolveReport report = is_direct
                               ? system.solve({initial.time, 0, initial, current.unknowns}, result)
                               : system.solve({initial.time, 1 / step, current, current.unknowns,
                                               std::nullopt, tolerance},
                                              result);
      report.notes.clear();
      total.append(report);
      if (is_failure(report.status))
      {
        ++n_failures;
        step = std::min(step, longest_step) / shrinking_after_failure;
      }
      else if (is_direct || report.status == Status::interrupted)
        return total;
      else
      {
        std::swap(current, result);
        step *= report.sweeps <= sweeps_of_easy_step       ? 4
                : report.sweeps <= 2 * sweeps_of_easy_step ? 2
                                                           : 1;
      }
    }
    total.status = Status::not_converged;
    return total;
  }

  enum class PseudoTime
  {
    forbidden,
    allowed
  };

  // Replace `state` by the steady state of the data at its time, iterating from `guess`. After a
  // failure `state` is unchanged.
  template <typename State>
  SolveReport find_steady_state(SteadySystem<State> &system, const decltype(State::unknowns) &guess,
                                State &state, const PseudoTime pseudo_time = PseudoTime::allowed)
  {
    State result = system.make_state();
    SolveReport report = pseudo_time == PseudoTime::allowed
                             ? system.solve({state.time, 0, state, guess}, result)
                             : system.solve_briefly({state.time, 0, state, guess}, result);
    const RecoveryPolicy recovery = system.recovery();
    if (pseudo_time == PseudoTime::allowed && recovery.allows_retry(report))
    {
      IterationProgress::tell(report, "The direct solve failed; taking growing pseudo-time steps.");
      report.append(follow_pseudo_time(system, guess, state,
                                       recovery.maximum_sweeps - report.sweeps, result));
    }
    system.review_steady_state(result, report);
    if (report.status == Status::converged)
      std::swap(state, result);
    return report;
  }
}
