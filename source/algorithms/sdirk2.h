#pragma once

#include "algorithms/scheme.h"

#include <cmath>

namespace boltzsweep
{
  // Alexander's diagonally implicit Runge-Kutta scheme with two stages. It is of second order and
  // L-stable, so it damps what is too fast for its step, and it needs no earlier states.
  template <typename State>
  class Sdirk2 : public Scheme<State>
  {
  public:
    using typename Scheme<State>::Step;

    explicit Sdirk2(ImplicitSystem<State> &system) : system(system), work(system.make_state()) {}

    Step attempt(const State &current, const double time, const ErrorEstimate estimate,
                 State &next) override
    {
      return step(system, current, time, estimate, work, next);
    }

    unsigned int order_of_accuracy() const override { return 2; }
    bool can_estimate_error() const override { return true; }

    // One step with borrowed room: `work` holds the first stage, and in the end the error.
    static Step step(ImplicitSystem<State> &system, const State &current, const double time,
                     const ErrorEstimate estimate, State &work, State &next)
    {
      const double gamma = 1 - std::sqrt(0.5); // where the first stage ends within the step
      const double length = time - current.time;
      const double rate = 1 / (gamma * length);
      Step result = {
          system.solve(
              {current.time + gamma * length, rate, current, current.unknowns, inner_stages}, work),
          rate};
      if (result.report.status != Status::converged)
        return result;

      // The history of the second stage follows the first stage's slope for (1 − γ) of the step.
      const auto guess = work.unknowns;
      const double reach = (1 - gamma) / gamma;
      work.combine(1 - reach, current, reach, work);
      result.report.append(system.solve({time, rate, work, guess, step_ends}, next));

      // That slope, followed for the whole step, gives a solution of first order.
      if (estimate == ErrorEstimate::wanted && result.report.status == Status::converged)
      {
        work.combine(-gamma / (1 - gamma), current, 1 / (1 - gamma), work);
        work.combine(1, next, -1, work);
        result.error = &work;
      }
      return result;
    }

  private:
    ImplicitSystem<State> &system;
    State work;
  };
}
