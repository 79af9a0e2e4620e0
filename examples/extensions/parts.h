// A corrector, a time scheme and a transport operator that are written outside the library.
#pragma once

#include <boltzsweep/paper_family/corrector.h>
#include <boltzsweep/paper_family/sweep.h>
#include <boltzsweep/paper_family/time_scheme.h>

// Guesses that the density still lacks half of the change that the last sweep made.
class Overrelaxation : public boltzsweep::Corrector
{
public:
  void correct(const boltzsweep::SweepRecord &sweep, boltzsweep::Unknowns &next) override
  {
    for (std::size_t i = 0; i < next.density.size(); ++i)
      next.density[i] += 0.5 * (next.density[i] - sweep.given.density[i]);
  }
};

// The implicit midpoint rule: an implicit Euler step to the middle of the step, and a straight
// line from the start through that state to the end.
class Midpoint : public boltzsweep::TimeScheme
{
public:
  explicit Midpoint(boltzsweep::ImplicitSolver &solver) : solver(solver) {}

  boltzsweep::StepAttempt attempt(const boltzsweep::State &current, const double time,
                                  bool /*estimates_error*/, boltzsweep::State &next) override
  {
    const double half_step = (time - current.time) / 2;
    const boltzsweep::ImplicitEquation to_middle = {/*time=*/current.time + half_step,
                                                    /*rate=*/1 / half_step, /*history=*/current,
                                                    /*guess=*/current.unknowns, /*sequence=*/0};
    const boltzsweep::SolveReport report = solver.solve(to_middle, next);
    if (report.status == boltzsweep::Status::converged)
    {
      next.f.combine(2, next.f, -1, current.f);
      solver.problem().set_time(time);
      solver.problem().complete(next); // derives the time, density, field and fluxes anew
    }
    return {report, to_middle.rate};
  }

  unsigned int order_of_accuracy() const override { return 2; }

private:
  boltzsweep::ImplicitSolver &solver;
};

// Hands the work to the library's sweep, and adds one to `count` each time.
class CountedSweep : public boltzsweep::Transport
{
public:
  CountedSweep(const boltzsweep::Problem &problem, unsigned int &count)
      : sweep(boltzsweep::make_sweep(problem)),
        count(count)
  {
  }

  void solve(const boltzsweep::StepTerms &terms, const boltzsweep::Unknowns &given,
             boltzsweep::SweepResult &result, boltzsweep::Distribution *f) override
  {
    ++count;
    sweep->solve(terms, given, result, f);
  }

private:
  std::unique_ptr<boltzsweep::Transport> sweep;
  unsigned int &count;
};
