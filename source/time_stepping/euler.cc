#include <boltzsweep/time_stepping/time_scheme.h>

namespace boltzsweep
{
  namespace
  {
    class Euler : public TimeScheme
    {
    public:
      explicit Euler(ImplicitSolver &solver) : solver(solver) {}

      StepAttempt attempt(const State &current, const double time, bool /*estimates_error*/,
                          State &next) override
      {
        const double rate = 1 / (time - current.time);
        return {solver.solve({time, rate, current, current.unknowns, 0}, next), rate};
      }

    private:
      ImplicitSolver &solver;
    };
  }

  std::unique_ptr<TimeScheme> make_euler(ImplicitSolver &solver)
  {
    return std::make_unique<Euler>(solver);
  }
}
