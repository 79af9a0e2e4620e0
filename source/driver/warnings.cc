#include <boltzsweep/driver/warnings.h>

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/text.h>

#include <algorithm>

namespace boltzsweep
{
  void Warnings::check_step(const State &state, const SolveReport &report, const double step)
  {
    const Problem &problem = solver.problem();
    const double tolerance = solver.settings().tolerance;
    const double rate = report.contraction;
    const bool is_plain_picard =
        !solver.estimates_error() && solver.settings().iteration == Iteration::Picard;
    const double error = std::max(
        report.mass_defect, is_plain_picard && rate < 1 ? report.residual * rate / (1 - rate) : 0);
    if (error > 300 * tolerance && error > 1e-9)
      add("error", "The mass balance or the slow contraction shows a relative error of about " +
                       short_text(error, 1) +
                       ", far above Solver/Tolerance. Lower it, or set "
                       "Solver/Accelerator to moments.");
    if (report.is_at_round_off)
      add("round-off", "Round-off stopped the iteration at " + short_text(report.residual, 1) +
                           "; Solver/Tolerance asks for more than the arithmetic gives.");

    lost_mass += step * std::abs(state.loss_flux) / problem.model().epsilon;
    const auto entering = problem.entering_fluxes(state.unknowns.inflow);
    const double passing =
        std::max({std::abs(state.face_flux.front()), std::abs(state.face_flux.back()),
                  1e-4 * (entering[0] + entering[1])});
    if (problem.model().is_periodic() && step > 0
            ? lost_mass > 1e-5 * problem.mesh().integral(state.unknowns.density)
            : std::abs(state.loss_flux) > 1e-4 * passing)
      add("loss", "Electrons are lost through the largest speed. Raise Mesh/V max.");
  }

  void Warnings::check_result(const State &state)
  {
    const Mesh &mesh = solver.problem().mesh();
    const Model &model = solver.problem().model();
    if (mesh.dv() > model.alpha)
      add("Maxwellian",
          "A velocity cell is " + short_text(mesh.dv() / model.alpha, 2) +
              " thermal velocities high, too coarse for the Maxwellian. Raise Mesh/V cells.");
    if (mesh.v_max() < 4 * model.alpha)
      add("tails", "The mesh cuts off the Maxwellian's tails. Raise Mesh/V max.");

    const Profile &doping = solver.problem().doping();
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
    {
      // A Debye length matters only where there is space charge to screen.
      const double electrons = model.zeta * state.unknowns.density[i].mean;
      const double debye_lengths = mesh.width(i) / model.debye_length(std::max(electrons, 0.));
      const double charge = std::abs(electrons - doping[i].mean);
      if (!model.prescribed_field && debye_lengths > 2 && charge > 0.01 * electrons)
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
      if (negative > 0.02 * total &&
          total * mesh.dv() * mesh.length() > 1e-6 * mesh.integral(state.unknowns.density))
        add("negative", "f is markedly negative at x = " + short_text(mesh.x(i)) +
                            ". Raise Mesh/X cells and Mesh/V cells.");
    }
  }

  void Warnings::check_current_error(const double error, const double tolerance)
  {
    if (!std::isfinite(error))
      add("current", "The current's error is unknown: the solver failed on a second mesh. Vary "
                     "Mesh/X cells and Mesh/V cells.");
    else if (error > tolerance)
      add("current", "The mesh leaves an error of about " + short_text(100 * error, 2) +
                         "% in the current, above Mesh/Tolerance. Raise Mesh/X cells, Mesh/V cells "
                         "or Mesh/V max, or leave them to the program.");
  }

  void Warnings::serialize(Archive &archive)
  {
    std::string lines;
    for (const auto &[kind, text] : by_kind)
      lines.append(kind).append("\n").append(text).append("\n");
    archive.exchange_text("warnings/kinds_and_texts", lines);
    archive.exchange_number("warnings/lost_mass", lost_mass);
    const std::vector<std::string> parts = split(lines, "\n");
    for (std::size_t k = 0; k + 1 < parts.size(); k += 2)
      add(parts[k], parts[k + 1]);
  }

  std::vector<std::string> Warnings::all() const
  {
    std::vector<std::string> texts;
    for (const auto &entry : by_kind)
      texts.push_back(entry.second);
    return texts;
  }
}
