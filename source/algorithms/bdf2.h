#pragma once

#include "algorithms/bdf2_weights.h"
#include "algorithms/euler.h"
#include "algorithms/sdirk2.h"

#include <algorithm>

namespace boltzsweep
{
  // The backward differentiation formula with two steps, for any ratio of their lengths. The first
  // step has no previous state: it is Euler's, or SDIRK2's if its error is wanted.
  //
  // To spare a state, the history current + lag (current − previous) is formed in the place of the
  // previous state. That state is itself such a combination, with the lag −1.
  template <typename State>
  class Bdf2 : public Scheme<State>
  {
  public:
    using typename Scheme<State>::Step;

    explicit Bdf2(ImplicitSystem<State> &system) : system(system), history(system.make_state()) {}

    Step attempt(const State &current, const double time, const ErrorEstimate estimate,
                 State &next) override
    {
      const double length = time - current.time;
      const double ratio = has_previous ? length / (current.time - history.time) : 0;
      const auto [new_lag, rate] = Bdf2Weights(length, ratio);

      // After attempts with far shorter steps, round-off has wiped out the previous state.
      constexpr double least_share_of_lag = 1e-6;
      if (lag > 0 && lag < least_share_of_lag * std::min(new_lag, 1.))
        has_previous = false;
      if (!has_previous && estimate == ErrorEstimate::wanted)
        return Sdirk2<State>::step(system, current, time, estimate, history, next);
      if (!has_previous)
        return Euler<State>(system).attempt(current, time, estimate, next);

      if (new_lag != lag)
        history.combine(1 - new_lag / lag, current, new_lag / lag, history);
      lag = new_lag;
      Step result = {system.solve({time, rate, history, current.unknowns, step_ends}, next), rate};

      // The distance from the line through the last two states gives half the squared step times
      // the second derivative.
      if (estimate == ErrorEstimate::wanted && result.report.status == Status::converged)
      {
        const double share = ratio / (1 + ratio);
        if (!error)
          error = system.make_state();
        error->combine(1 - ratio / lag, current, ratio / lag, history);
        error->combine(share, next, -share, *error);
        result.error = &*error;
      }
      return result;
    }

    void accept(State &current, State &next) override
    {
      std::swap(history, current);
      std::swap(current, next);
      lag = -1;
      has_previous = true;
    }

    unsigned int order_of_accuracy() const override { return 2; }
    bool can_estimate_error() const override { return true; }

    void serialize(Archive &archive) override
    {
      archive.exchange_number("scheme/has_previous", has_previous);
      archive.exchange_number("scheme/lag", lag);
      if (has_previous)
        history.serialize(archive, "scheme/history");
    }

  private:
    ImplicitSystem<State> &system;
    State history;
    std::optional<State> error;
    double lag = -1;
    bool has_previous = false;
  };
}
