#pragma once

#include "algorithms/pseudo_time.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/solvers/predictor.h>

namespace boltzsweep
{
  // Finds the steady states at one bias after another, each from an extrapolation of those before
  // it. Where a solve fails, the increment of the bias is halved: that is the fourth kind of
  // recovery. If that does not help either, the point starts cold.
  template <typename State>
  class Continuation
  {
  public:
    using Unknowns = decltype(State::unknowns);

    // It extrapolates from up to `n_points` earlier ones.
    explicit Continuation(const Communicator &communicator = {},
                          const std::size_t n_points = Predictor::most_points)
        : predictor(communicator, n_points)
    {
    }

    // Let the next point start cold.
    void forget()
    {
      last = Vector();
      predictor.clear();
    }

    // Replace `state` by the steady state at `bias`. After a failure `state` is unchanged.
    SolveReport solve(SteadySystem<State> &system, const double bias, State &state)
    {
      if (!last.empty() && system.is_out_of_reach(last_bias, bias))
        return start_cold(system, bias, state);
      const int most_halvings = system.recovery().most_failed_increments;
      SolveReport total;
      std::optional<State> between;
      double increment = bias - last_bias;
      for (int n_halvings = 0; !last.empty() && n_halvings < most_halvings;)
      {
        const bool arrives = std::abs(bias - last_bias) <= (1 + 1e-9) * std::abs(increment);
        if (!arrives && !between)
          between = system.make_state();
        total.append(arrives ? step_to(system, bias, state)
                             : step_to(system, last_bias + increment, *between));
        if (total.status == Status::converged && !arrives)
          continue;
        if (!is_failure(total.status) || total.sweeps >= system.recovery().maximum_sweeps)
          return total;
        increment /= 2;
        IterationProgress::tell(total,
                                ++n_halvings < most_halvings
                                    ? "The solve failed; halving the increment of the bias to " +
                                          short_text(increment) + "."
                                    : "The solve failed; starting without the earlier points.");
      }
      between.reset();
      total.append(start_cold(system, bias, state));
      return total;
    }

    // Save or restore the earlier points.
    void serialize(Archive &archive)
    {
      archive.exchange("continuation/unknowns", last);
      archive.exchange_number("continuation/bias", last_bias);
      archive.exchange_number("continuation/direction", direction);
      predictor.serialize(archive, "continuation/predictor");
    }

  private:
    SolveReport start_cold(SteadySystem<State> &system, const double bias, State &state)
    {
      system.set_bias(bias);
      SolveReport report = find_steady_state(system, system.cold_start(), state);
      if (report.status == Status::converged)
      {
        predictor.clear();
        record(bias, system.pack(state.unknowns));
      }
      return report;
    }

    SolveReport step_to(SteadySystem<State> &system, const double bias, State &state)
    {
      system.set_bias(bias);
      const Unknowns guess = predict(system, bias);
      SolveReport report = find_steady_state(system, guess, state, PseudoTime::forbidden);
      if (report.status == Status::converged)
        record(bias, system.pack(state.unknowns));
      return report;
    }

    Unknowns predict(const SteadySystem<State> &system, const double bias)
    {
      if (direction * (bias - last_bias) < 0) // the sweep turns round
      {
        direction = -direction;
        predictor.clear();
        predictor.record(direction * last_bias, last);
      }
      Unknowns unchanged = system.unpack(last);
      if (Vector predicted;
          predictor.predict(direction * bias, system.weights_near(unchanged), predicted))
        if (Unknowns guess = system.unpack(predicted); system.is_plausible(guess))
          return guess;
      return unchanged;
    }

    void record(const double bias, Vector unknowns)
    {
      last = std::move(unknowns);
      last_bias = bias;
      predictor.record(direction * bias, last);
    }

    Vector last; // the unknowns at `last_bias`, or empty before the first point
    double last_bias = 0;
    double direction = 1; // the predictor needs rising times, so it is given this times the bias
    Predictor predictor;
  };
}
