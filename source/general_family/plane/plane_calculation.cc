#include "general_family/plane/plane_calculation.h"

#include "general_family/plane/plane_comparison.h"

namespace boltzsweep::general
{
  PlaneCalculation::PlaneCalculation(const Setup &setup, const Grid &grid,
                                     const SolverSettings &settings, const Family::Purpose purpose,
                                     PlaneMesher &mesher, VelocityCurves &curves)
      : GeneralCalculation(setup, grid, settings, purpose),
        mesher(mesher),
        is_corrected(purpose == Family::Purpose::results && has_corrected_results(setup))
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
  // is measured against all electrons in its row or its column of cells. In a device, only the
  // layers that a current crosses count, and not the empty ones of a p-type body.
  bool PlaneCalculation::has_negative_layer() const
  {
    constexpr double most_negative_share = 0.02, least_crossing = 0.1;
    const double crossing = least_crossing * largest_magnitude(terminal_fluxes());
    for (const unsigned int axis : {0, 1})
    {
      Eigen::Array3Xd layers = Eigen::Array3Xd::Zero(3, problem.space.partition.n_cells[axis]);
      for (std::size_t i = 0; i < problem.n_cells(); ++i)
      {
        const auto &cell = problem.space.cells[i];
        const double density = cell_mean<2>(present->parts().density, i);
        const double flux = present->fluxes[problem.face_index(i, axis, 0)];
        layers.col(cell.position[axis]) +=
            cell.widths[1 - axis] *
            Eigen::Array3d(std::max(-density, 0.), std::abs(density), std::abs(flux));
      }
      setup.ranks.sum(layers.data(), layers.size());

      // In a device the emptiest layer limits the current, but a scaled problem may have a vacuum.
      const double least = setup.is_device ? 0 : layers.row(1).mean();
      if ((layers.row(0) > most_negative_share * layers.row(1).max(least) &&
           layers.row(2) >= (setup.is_device ? crossing : 0))
              .any())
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
