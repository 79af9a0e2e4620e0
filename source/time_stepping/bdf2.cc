#include <boltzsweep/time_stepping/time_scheme.h>

namespace boltzsweep
{
  namespace
  {
    class Bdf2 : public TimeScheme
    {
    public:
      explicit Bdf2(ImplicitSolver &solver)
          : solver(solver),
            previous(solver.problem().mesh()),
            work(previous)
      {
      }

      StepAttempt attempt(const State &current, const double time, const bool estimates_error,
                          State &next) override
      {
        if (!has_previous && estimates_error)
          return attempt_sdirk2(solver, current, time, true, work, next);

        // With the ratio zero this is the Euler step that starts a run of fixed steps.
        const double step = time - current.time;
        const double ratio = has_previous ? step / (current.time - previous.time) : 0;
        const double lag = ratio * ratio / (1 + 2 * ratio);
        work.combine(1 + lag, current, -lag, previous);
        const double rate = (1 + 2 * ratio) / ((1 + ratio) * step);
        StepAttempt result = {solver.solve({time, rate, work, current.unknowns, 0}, next), rate};

        // Half the squared step times f'', from the distance to the line through the last states.
        if (estimates_error && result.report.status == Status::converged)
        {
          const double share = ratio / (1 + ratio);
          work.f.combine(1 + ratio, current.f, -ratio, previous.f);
          work.f.combine(share, next.f, -share, work.f);
          result.error = &work.f;
        }
        return result;
      }

      void accept(State &current, State &next) override
      {
        std::swap(previous, current);
        std::swap(current, next);
        has_previous = true;
      }

      bool can_estimate_error() const override { return true; }

      void serialize(Archive &archive) override
      {
        archive.exchange_number("scheme/has_previous", has_previous);
        if (has_previous)
          previous.serialize(archive, "scheme/previous");
      }

    private:
      ImplicitSolver &solver;
      State previous, work;
      bool has_previous = false;
    };
  }

  std::unique_ptr<TimeScheme> make_bdf2(ImplicitSolver &solver)
  {
    return std::make_unique<Bdf2>(solver);
  }
}
