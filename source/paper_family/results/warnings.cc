#include <boltzsweep/paper_family/warnings.h>

#include "calculation/common_warnings.h"

#include <boltzsweep/base/numbers.h>

#include <algorithm>

namespace boltzsweep
{
  void Warnings::check_step(const State &state, const SolveReport &report, const double step)
  {
    check_iteration(report);
    check_loss(state, step);
  }

  // Both signs show only the error of the mass or of the density. A current is a small difference
  // of large fluxes, so its error can be far greater.
  void Warnings::check_iteration(const SolveReport &report)
  {
    const double rate = report.contraction;
    const bool is_plain_picard =
        !solver.estimates_error() && solver.settings().iteration == Iteration::Picard;
    const double error = std::max(
        report.mass_defect, is_plain_picard && rate < 1 ? report.residual * rate / (1 - rate) : 0);
    constexpr double far_above = 300;
    constexpr double round_off = 1e-9;
    if (error > far_above * solver.settings().tolerance && error > round_off)
      add("error", "The mass balance or the slow contraction shows a relative error of at least " +
                       short_text(error, 1) +
                       ", far above Solver/Tolerance; that of the currents can be much larger. "
                       "Lower the tolerance, or set Solver/Accelerator to moments.");
    warn_of_round_off(report, *this);
  }

  void Warnings::check_loss(const State &state, const double step)
  {
    constexpr double share_of_mass = 1e-5;
    constexpr double share_of_current = 1e-4;
    constexpr double current_at_no_bias = 1e-4; // as a share of the inflow
    const Problem &problem = solver.problem();
    lost_mass += step * std::abs(state.loss_flux) / problem.model().epsilon;
    const auto entering = problem.entering_fluxes(state.unknowns.inflow);
    const double passing =
        std::max({std::abs(state.face_flux.front()), std::abs(state.face_flux.back()),
                  current_at_no_bias * (entering[0] + entering[1])});
    if (problem.model().is_periodic() && step > 0
            ? lost_mass > share_of_mass * problem.mesh().integral(state.unknowns.density)
            : std::abs(state.loss_flux) > share_of_current * passing)
      add("loss", "Electrons are lost through the largest speed. Raise Mesh/V max.");
  }

  void Warnings::check_result(const State &state)
  {
    check_velocity_cells();
    check_resolution(state);
  }

  void Warnings::check_velocity_cells()
  {
    const Mesh &mesh = solver.problem().mesh();
    const double thermal_velocity = solver.problem().model().alpha;
    if (mesh.dv() > thermal_velocity)
      add("Maxwellian",
          "A velocity cell is " + short_text(mesh.dv() / thermal_velocity, 2) +
              " thermal velocities high, too coarse for the Maxwellian. Raise Mesh/V cells.");
    constexpr double reach_of_maxwellian = 4;
    if (mesh.v_max() < reach_of_maxwellian * thermal_velocity)
      add("tails", "The mesh cuts off the Maxwellian's tails. Raise Mesh/V max.");
  }

  void Warnings::check_resolution(const State &state)
  {
    constexpr double most_debye_lengths = 2;
    constexpr double share_of_space_charge = 0.01; // without it, there is nothing to screen
    constexpr double most_negative_share = 0.02;
    constexpr double vacuum = 1e-6; // of the mean density
    const Mesh &mesh = solver.problem().mesh();
    const Model &model = solver.problem().model();
    const double mean_density = mesh.integral(state.unknowns.density) / mesh.length();
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
    {
      const double electrons = model.zeta * state.unknowns.density[i].mean;
      const double debye_lengths = mesh.width(i) / model.debye_length(std::max(electrons, 0.));
      const double charge = std::abs(electrons - solver.problem().doping()[i].mean);
      if (!model.prescribed_field && debye_lengths > most_debye_lengths &&
          charge > share_of_space_charge * electrons)
        add("Debye", "The space charge at x = " + short_text(mesh.x(i)) + " lies in a cell of " +
                         short_text(debye_lengths, 2) +
                         " Debye lengths. Raise Mesh/X cells, or set Mesh/Relative width.");

      double negative = 0;
      double total = 0;
      for (unsigned int j = 0; j < mesh.n_v(); ++j)
      {
        const double mean = state.f.cell(i, j).level.mean;
        negative += std::max(-mean, 0.);
        total += std::abs(mean);
      }
      if (negative > most_negative_share * total && total * mesh.dv() > vacuum * mean_density)
        add("negative", "f is markedly negative at x = " + short_text(mesh.x(i)) +
                            ". Raise Mesh/X cells and Mesh/V cells.");
    }
  }

  void Warnings::serialize(Archive &archive)
  {
    WarningList::serialize(archive);
    archive.exchange_number("warnings/lost_mass", lost_mass);
  }
}
