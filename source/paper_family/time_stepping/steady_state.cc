#include <boltzsweep/paper_family/steady_state.h>

#include "algorithms/pseudo_time.h"
#include "paper_family/time_stepping/paper_system.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/paper_family/drift_diffusion.h>

#include <algorithm>

namespace boltzsweep
{
  void check_steady_state_exists(const Problem &problem)
  {
    if (!problem.model().is_periodic())
      return;
    const auto &frequency = problem.collision_frequency();
    if (std::all_of(frequency.begin(), frequency.end(),
                    [](const CellCoefficient &value) { return value.mean == 0; }))
      throw InputError("Time/Scheme",
                       "without collisions a periodic steady state is not unique: any function of "
                       "the energy is one. Follow the initial distribution in time instead");

    double turnover = 0;
    for (unsigned int i = 0; i < problem.mesh().n_x(); ++i)
      turnover += problem.mesh().width(i) * problem.source_density()[i].magnitude();
    const double net = problem.mesh().integral(problem.source_density());
    if (std::abs(net) > 1e-6 * turnover + 1e-14 * problem.mesh().integral(problem.doping()))
      throw InputError("Model/Source", "its integral is " + short_text(net) +
                                           ", not zero, so no periodic steady state exists");
  }

  Unknowns cold_start(const ImplicitSolver &solver, const State &initial)
  {
    const Problem &problem = solver.problem();
    Unknowns guess = initial.unknowns;
    const auto limit = solver.recovers() ? solve_drift_diffusion(problem) : std::nullopt;
    if (limit)
      for (unsigned int i = 0; i < problem.mesh().n_x(); ++i)
      {
        guess.density[i] = {0.5 * (limit->density[i + 1] + limit->density[i]),
                            0.5 * (limit->density[i + 1] - limit->density[i])};
        guess.trace[i] = problem.maxwellian_at_rest() * guess.density[i];
        guess.field[i] = (limit->potential[i + 1] - limit->potential[i]) / problem.mesh().width(i);
      }
    return guess;
  }

  SolveReport solve_steady_state(ImplicitSolver &solver, const Unknowns &guess, State &state,
                                 const bool allows_pseudo_time)
  {
    PaperSystem system(solver);
    return find_steady_state(system, guess, state,
                             allows_pseudo_time ? PseudoTime::allowed : PseudoTime::forbidden);
  }
}
