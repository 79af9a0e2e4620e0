#include "general_family/line/line_calculation.h"

#include "drift_diffusion/line_comparison.h"

namespace boltzsweep::general
{
  LineCalculation::LineCalculation(const Setup &setup, const Grid &grid,
                                   const SolverSettings &settings, const Family::Purpose purpose,
                                   VelocityCurves &curves)
      : GeneralCalculation(setup, grid, settings, purpose),
        guess_equations(setup, grid.x_nodes, curves, VelocityCurves::Accuracy::for_guess)
  {
    if (purpose != Family::Purpose::results || !setup.output.compares_with_drift_diffusion)
      return;
    const LineDriftDiffusion finer(setup, LineComparison::nodes_for(grid.x_nodes), curves,
                                   VelocityCurves::Accuracy::for_output);
    drift_diffusion = std::make_unique<LineComparison>(
        grid.x_nodes,
        [finer](const double time, const std::optional<double> bias)
        { return finer.equations(time, bias); },
        setup.units, setup.model.epsilon);
  }

  Limit LineCalculation::drift_diffusion_guess(const std::optional<double> bias,
                                               const double time) const
  {
    const DriftDiffusionEquations equations = guess_equations.equations(time, bias);
    const std::optional<DriftDiffusionSolution> steady = equations.steady_state();
    const DriftDiffusionSolution limit = steady ? *steady : equations.neutral_state();
    Outline guess;
    for (std::size_t place = 0; place < problem.n_places(); ++place)
      guess.density.push_back(std::max(limit.density[(place + 1) / 2], 1e-100));
    for (const double potential : limit.potential)
      guess.potential.push_back(potential / setup.model.thermal_potential());
    view(guess.potential.data(), limit.quantum.size()) -=
        view(limit.quantum.data(), limit.quantum.size());

    // Drift-diffusion knows no limit to the velocity in a short device.
    constexpr double most_drift = 1;
    for (const Contact &contact : setup.contacts)
      guess.response.push_back(!contact.drifts()
                                   ? 0
                                   : std::clamp((contact.side == 0 ? 1 : -1) * limit.current /
                                                    (setup.model.alpha * contact.density),
                                                -most_drift, most_drift));
    return {guess, std::abs(limit.current), steady.has_value(), limit.holes, limit.quantum};
  }

  void LineCalculation::inspect_result(const Status status, const bool profiles_are_confirmed)
  {
    if (status == Status::converged && !profiles_are_confirmed && shows_coarse_mesh())
      checks.add("negative", "f is markedly negative, so the profiles may be off. Raise Mesh/X "
                             "cells and Mesh/V cells.");
  }
}
