#include <boltzsweep/time_stepping/steady_state.h>
#include "solvers/knob.h"
#include <cstdio>

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/discretization/projection.h>
#include <boltzsweep/solvers/drift_diffusion.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    bool has_failed(const SolveReport &report)
    {
      return report.status != Status::converged && report.status != Status::interrupted;
    }

    // The shorter of the times in which the fastest electrons cross the device and in which the
    // thinnest plasma responds.
    double response_time(const Problem &problem, const Unknowns &unknowns)
    {
      const Model &model = problem.model();
      const Mesh &mesh = problem.mesh();
      double frequency = 0;
      double density = 0;
      for (unsigned int i = 0; i < mesh.n_x(); ++i)
      {
        frequency += problem.collision_frequency()[i].mean / mesh.n_x();
        density += unknowns.density[i].magnitude() / mesh.n_x();
      }
      const double energy = model.temperature() + std::abs(model.acceleration(problem.potential_rise()));
      const double length = mesh.length();
      return model.epsilon * length / std::sqrt(energy) + frequency * length * length / energy;
    }

    SolveReport follow_pseudo_time(ImplicitSolver &solver, const Unknowns &guess, const State &initial,
                                   const unsigned int allowed_sweeps, State &result)
    {
      const Problem &problem = solver.problem();
      State current(problem.mesh());
      current.unknowns = guess;
      add_product(guess.density, problem.maxwellian(), current.f);

      const double natural = response_time(problem, guess);
      double step = KNOB("PT0", 0.1) * natural;
      SolveReport total;
      for (int attempt = 0; attempt < 300 && total.sweeps < allowed_sweeps; ++attempt)
      {
        const bool is_direct = step > KNOB("PTEND", 30) * natural;
        const SolveReport report =
            is_direct ? solver.solve({initial.time, 0, initial, current.unknowns, std::nullopt}, result)
                      : solver.solve({initial.time, 1 / step, current, current.unknowns, std::nullopt,
                                      solver.estimates_error() ? KNOB("PTTOL", 3e-2) : 0},
                                     result);
        if (KNOB("V", 0))
          std::printf("pseudo %g direct %d sweeps %u %d\n", step / natural, is_direct, report.sweeps, int(report.status));
        total.sweeps += report.sweeps;
        total.sweep_seconds += report.sweep_seconds;
        total.residuals.insert(total.residuals.end(), report.residuals.begin(), report.residuals.end());
        if (has_failed(report))
          step = std::min(step, KNOB("PTEND", 30) * natural) / 8;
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
    const auto limit = solver.recovers() && KNOB("DD", 1) ? solve_drift_diffusion(problem) : std::nullopt;
    if (KNOB("V", 0) && !limit) std::printf("no dd\n");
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

  SolveReport solve_steady_state(ImplicitSolver &solver, const Unknowns &guess, State &state)
  {
    State result(solver.problem().mesh());
    SolveReport report = solver.solve({state.time, 0, state, guess, std::nullopt}, result);
    const unsigned int allowed = solver.settings().maximum_sweeps;
    if (has_failed(report) && solver.recovers() && report.sweeps < allowed)
    {
      report.notes.emplace_back("The direct solve failed; taking growing pseudo-time steps.");
      report.append(follow_pseudo_time(solver, guess, state, allowed - report.sweeps, result));
    }
    if (report.status == Status::converged)
      std::swap(state, result);
    return report;
  }
}
