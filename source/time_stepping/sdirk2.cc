#include <boltzsweep/time_stepping/time_scheme.h>

namespace boltzsweep
{
  StepAttempt attempt_sdirk2(ImplicitSolver &solver, const State &current, const double time,
                             const bool estimates_error, State &work, State &next)
  {
    const double gamma = 1 - std::sqrt(0.5);
    const double step = time - current.time;
    const double rate = 1 / (gamma * step);
    StepAttempt result = {
        solver.solve({current.time + gamma * step, rate, current, current.unknowns, 1}, work),
        rate};
    if (result.report.status != Status::converged)
      return result;

    // The history of the second stage follows the first stage's slope for (1 − γ) of the step.
    const Unknowns guess = work.unknowns;
    const double reach = (1 - gamma) / gamma;
    work.combine(1 - reach, current, reach, work);
    result.report.append(solver.solve({time, rate, work, guess, 0}, next));

    // That slope followed for the whole step gives a solution of first order.
    if (estimates_error && result.report.status == Status::converged)
    {
      work.f.combine(-gamma / (1 - gamma), current.f, 1 / (1 - gamma), work.f);
      work.f.combine(1, next.f, -1, work.f);
      result.error = &work.f;
    }
    return result;
  }

  namespace
  {
    class Sdirk2 : public TimeScheme
    {
    public:
      explicit Sdirk2(ImplicitSolver &solver) : solver(solver), work(solver.problem().mesh()) {}

      StepAttempt attempt(const State &current, const double time, const bool estimates_error,
                          State &next) override
      {
        return attempt_sdirk2(solver, current, time, estimates_error, work, next);
      }

      bool can_estimate_error() const override { return true; }

    private:
      ImplicitSolver &solver;
      State work;
    };
  }

  std::unique_ptr<TimeScheme> make_sdirk2(ImplicitSolver &solver)
  {
    return std::make_unique<Sdirk2>(solver);
  }
}
