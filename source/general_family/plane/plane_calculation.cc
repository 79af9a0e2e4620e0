#include "general_family/plane/plane_calculation.h"

#include "general_family/plane/plane_comparison.h"

namespace boltzsweep::general
{
  PlaneCalculation::PlaneCalculation(const Setup &setup, const Grid &grid,
                                     const SolverSettings &settings, const Family::Purpose purpose,
                                     PlaneGuess &guess, VelocityCurves &curves)
      : GeneralCalculation(setup, grid, settings, purpose),
        guess(guess)
  {
    if (purpose != Family::Purpose::results || !setup.output.compares_with_drift_diffusion)
      return;
    if (PlaneDriftDiffusion::applies_to(setup))
      drift_diffusion = std::make_unique<PlaneComparison>(setup, problem.space, curves);
    else
      checks.add("drift-diffusion",
                 "Output/Drift-diffusion has no effect: in two dimensions it needs contacts and "
                 "Poisson's equation, and no source.");
  }

  SolveReport PlaneCalculation::solve_steady(const std::optional<double> bias)
  {
    known_electrons.reset();
    return GeneralCalculation::solve_steady(bias);
  }

  // An undershoot beside a depleted region does no harm while other cells carry the current. So it
  // is measured against all electrons in its row or its column of cells.
  bool PlaneCalculation::has_negative_layer() const
  {
    constexpr double most_negative_share = 0.02;
    for (const unsigned int axis : {0, 1})
    {
      Eigen::Array2Xd layers = Eigen::Array2Xd::Zero(2, problem.space.partition.n_cells[axis]);
      for (std::size_t i = 0; i < problem.n_cells(); ++i)
      {
        const auto &cell = problem.space.cells[i];
        const double number = cell.widths[1 - axis] * cell_mean<2>(present->parts().density, i);
        layers.col(cell.position[axis]) += Eigen::Array2d(std::max(-number, 0.), std::abs(number));
      }
      setup.ranks.sum(layers.data(), layers.size());

      // In a device the emptiest layer limits the current, but a scaled problem may have a vacuum.
      const double least = setup.is_device ? 0 : layers.row(1).mean();
      if ((layers.row(0) > most_negative_share * layers.row(1).max(least)).any())
        return true;
    }
    return false;
  }

  void PlaneCalculation::inspect_result(const Status status, bool /*profiles_are_confirmed*/)
  {
    if (status == Status::converged && has_negative_layer())
      checks.add("negative", "The density is markedly negative, so the results may be off. Raise "
                             "Mesh/X cells, Mesh/Y cells and Mesh/V cells.");
  }

  void PlaneCalculation::serialize_kinetic_state(Archive &archive)
  {
    if (archive.may_restore())
      known_electrons.reset();
    GeneralCalculation::serialize_kinetic_state(archive);
  }
}
