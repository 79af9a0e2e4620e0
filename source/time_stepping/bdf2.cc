#include <boltzsweep/time_stepping/time_scheme.h>

#include "time_stepping/bdf2_weights.h"

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    // To spare a copy of f, the history current + lag (current − previous) takes the place of the
    // previous state, which has the lag −1.
    class Bdf2 : public TimeScheme
    {
    public:
      explicit Bdf2(ImplicitSolver &solver) : solver(solver), history(solver.problem().mesh()) {}

      StepAttempt attempt(const State &current, const double time, const bool estimates_error,
                          State &next) override
      {
        const double step = time - current.time;
        const double ratio = has_previous ? step / (current.time - history.time) : 0;
        const auto [new_lag, rate] = Bdf2Weights(step, ratio);
        // After attempts with far shorter steps, round-off hides the previous state.
        if (lag > 0 && lag < 1e-6 * std::min(new_lag, 1.))
          has_previous = false;
        if (!has_previous && estimates_error)
          return attempt_sdirk2(solver, current, time, true, history, next);
        if (!has_previous)
          return make_euler(solver)->attempt(current, time, false, next);

        if (new_lag != lag)
          history.combine(1 - new_lag / lag, current, new_lag / lag, history);
        lag = new_lag;
        StepAttempt result = {solver.solve({time, rate, history, current.unknowns, 0}, next), rate};

        // Half the squared step times f'', from the distance to the line through the last states.
        if (estimates_error && result.report.status == Status::converged)
        {
          const double share = ratio / (1 + ratio);
          if (!error)
            error.emplace(solver.problem().mesh());
          error->combine(1 - ratio / lag, current.f, ratio / lag, history.f);
          error->combine(share, next.f, -share, *error);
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

      bool can_estimate_error() const override { return true; }

      void serialize(Archive &archive) override
      {
        archive.exchange_number("scheme/has_previous", has_previous);
        archive.exchange_number("scheme/lag", lag);
        if (has_previous)
          history.serialize(archive, "scheme/history");
      }

    private:
      ImplicitSolver &solver;
      State history;
      std::optional<Distribution> error;
      double lag = -1;
      bool has_previous = false;
    };
  }

  std::unique_ptr<TimeScheme> make_bdf2(ImplicitSolver &solver)
  {
    return std::make_unique<Bdf2>(solver);
  }
}
