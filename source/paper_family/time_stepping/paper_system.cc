#include "paper_family/time_stepping/paper_system.h"

#include "paper_family/iteration/error_scales.h"
#include "paper_family/iteration/packing.h"

#include <boltzsweep/paper_family/projection.h>
#include <boltzsweep/paper_family/steady_state.h>

#include <algorithm>
#include <limits>

namespace boltzsweep
{
  namespace
  {
    // The inflow is left out, since a bias needs contacts, which fix it.
    Packing continued_unknowns()
    {
      return {Packing::density, Packing::trace, Packing::field};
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
  }

  SolveReport PaperSystem::solve(const Equation &equation, State &result)
  {
    return solver.solve({equation.time, equation.rate, equation.history, equation.guess,
                         equation.sequence, equation.tolerance},
                        result);
  }

  RecoveryPolicy PaperSystem::recovery() const
  {
    return RecoveryPolicy::of(solver.settings(), solver.estimates_error());
  }

  Unknowns PaperSystem::cold_start() const
  {
    return boltzsweep::cold_start(solver, solver.problem().initial_state());
  }

  State PaperSystem::state_from(const Unknowns &unknowns) const
  {
    State state = make_state();
    state.unknowns = unknowns;
    add_product(unknowns.density, solver.problem().maxwellian(), state.f);
    return state;
  }

  // The time that electrons take to cross the device, in flight and by drift or diffusion.
  double PaperSystem::settling_time() const
  {
    const Problem &problem = solver.problem();
    const Model &model = problem.model();
    double frequency = 0;
    for (const CellCoefficient &value : problem.collision_frequency())
      frequency += value.mean / problem.mesh().n_x();
    const double energy =
        model.temperature() + std::abs(model.acceleration(problem.potential_rise()));
    const double length = problem.mesh().length();
    return model.epsilon * length / std::sqrt(energy) + frequency * length * length / energy;
  }

  void PaperSystem::review_steady_state(const State &result, SolveReport &report) const
  {
    const auto &frequency = solver.problem().collision_frequency();
    if (is_failure(report.status) &&
        std::any_of(frequency.begin(), frequency.end(),
                    [](const CellCoefficient &value) { return value.mean == 0; }))
      report.notes.emplace_back("Where Model/Collision frequency vanishes, trapped electrons can "
                                "leave a device without a steady state, or with many.");
    if (report.status == Status::converged && traps_electrons(solver.problem(), result))
    {
      report.status = Status::not_converged;
      report.notes.emplace_back(
          "The steady state is not unique: a potential well without collisions "
          "keeps whatever it holds. Raise Model/Collision frequency there.");
    }
  }

  void PaperSystem::set_bias(const double bias)
  {
    const double left = solver.problem().left_potential();
    solver.problem().set_potentials(left, left + (bias + built_in_potential));
  }

  Vector PaperSystem::pack(const Unknowns &unknowns) const
  {
    Vector vector;
    continued_unknowns().pack(unknowns, vector);
    return vector;
  }

  Unknowns PaperSystem::unpack(const Vector &vector) const
  {
    Unknowns unknowns(solver.problem().mesh());
    continued_unknowns().unpack(vector, unknowns);
    return unknowns;
  }

  Vector PaperSystem::weights_near(const Unknowns &unknowns) const
  {
    ErrorScales scales(solver.problem());
    scales.set(unknowns);
    Unknowns importance = scales.reciprocals();
    // The trace jumps where the field changes its sign, and hardly matters there.
    importance.trace.assign(importance.trace.size(), {});
    return pack(importance);
  }

  bool PaperSystem::is_plausible(const Unknowns &guess) const
  {
    return std::all_of(guess.density.begin(), guess.density.end(),
                       [](const Linear &density) { return density.mean > 0; });
  }
}
