#include <boltzsweep/time_stepping/steady_state.h>

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/discretization/projection.h>
#include <boltzsweep/solvers/drift_diffusion.h>

#include <algorithm>
#include <limits>

namespace boltzsweep
{
  namespace
  {

    bool is_collisionless(const CellCoefficient &frequency)
    {
      return frequency.mean == 0;
    }

    // Looks for a collisionless stretch in which the potential has a maximum. A well much shallower
    // than the thermal voltage holds next to nothing.
    bool traps_electrons(const Problem &problem, const State &state)
    {
      const Vector potential = problem.potential(state.unknowns.field);
      const double depth = 0.05 * problem.model().thermal_potential();
      double lowest = potential.front();
      double crest = -std::numeric_limits<double>::infinity();
      for (unsigned int i = 0; i < problem.mesh().n_x(); ++i)
      {
        const double value = potential[i + 1];
        if (problem.collision_frequency()[i].mean > 0)
        {
          lowest = value;
          crest = -std::numeric_limits<double>::infinity();
        }
        if (value < crest - depth)
          return true;
        lowest = std::min(lowest, value);
        if (value > lowest + depth)
          crest = std::max(crest, value);
      }
      return false;
    }

    // The time that electrons take to cross the device, in flight and by drift or diffusion.
    double crossing_time(const Problem &problem)
    {
      const Model &model = problem.model();
      const Mesh &mesh = problem.mesh();
      double frequency = 0;
      for (unsigned int i = 0; i < mesh.n_x(); ++i)
        frequency += problem.collision_frequency()[i].mean / mesh.n_x();
      const double energy =
          model.temperature() + std::abs(model.acceleration(problem.potential_rise()));
      const double length = mesh.length();
      return model.epsilon * length / std::sqrt(energy) + frequency * length * length / energy;
    }

    SolveReport follow_pseudo_time(ImplicitSolver &solver, const Unknowns &guess,
                                   const State &initial, const unsigned int allowed_sweeps,
                                   State &result)
    {
      const Problem &problem = solver.problem();
      State current(problem.mesh());
      current.unknowns = guess;
      add_product(guess.density, problem.maxwellian(), current.f);

      const double natural = crossing_time(problem);
      const double longest = 30 * natural; // beyond it, the steady state is tried again
      double step = 0.1 * natural;
      SolveReport total;
      for (int attempt = 0; attempt < 300 && total.sweeps < allowed_sweeps; ++attempt)
      {
        const bool is_direct = step > longest;
        const SolveReport report =
            is_direct
                ? solver.solve({initial.time, 0, initial, current.unknowns, std::nullopt}, result)
                : solver.solve({initial.time, 1 / step, current, current.unknowns, std::nullopt,
                                solver.estimates_error() ? 3e-2 : 0},
                               result);
        total.sweeps += report.sweeps;
        total.sweep_seconds += report.sweep_seconds;
        total.residuals.insert(total.residuals.end(), report.residuals.begin(),
                               report.residuals.end());
        if (is_failure(report.status))
          step = std::min(step, longest) / 8;
        else if (is_direct || report.status == Status::interrupted)
        {
          total.status = report.status;
          total.residual = report.residual;
          total.mass_defect = report.mass_defect;
          return total;
        }
        else
        {
          std::swap(current, result);
          step *= report.sweeps <= 3 ? 4 : report.sweeps <= 6 ? 2 : 1;
        }
        total.residual = report.residual;
      }
      total.status = Status::not_converged;
      return total;
    }
  }

  void check_steady_state_exists(const Problem &problem)
  {
    if (!problem.model().is_periodic())
      return;
    const auto &frequency = problem.collision_frequency();
    if (std::all_of(frequency.begin(), frequency.end(), is_collisionless))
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
    State result(solver.problem().mesh());
    SolveReport report = solver.solve({state.time, 0, state, guess, std::nullopt}, result);
    const unsigned int allowed = solver.settings().maximum_sweeps;
    if (is_failure(report.status) && allows_pseudo_time && solver.recovers() &&
        report.sweeps < allowed)
    {
      report.notes.emplace_back("The direct solve failed; taking growing pseudo-time steps.");
      report.append(follow_pseudo_time(solver, guess, state, allowed - report.sweeps, result));
    }
    const auto &frequency = solver.problem().collision_frequency();
    if (is_failure(report.status) &&
        std::any_of(frequency.begin(), frequency.end(), is_collisionless))
      report.notes.emplace_back("Where Model/Collision frequency vanishes, trapped electrons can "
                                "leave a device without a steady state, or with many.");
    if (report.status == Status::converged && traps_electrons(solver.problem(), result))
    {
      report.status = Status::not_converged;
      report.notes.emplace_back(
          "The steady state is not unique: a potential well without collisions "
          "keeps whatever it holds. Raise Model/Collision frequency there.");
    }
    if (report.status == Status::converged)
      std::swap(state, result);
    return report;
  }
}
