#include "general_family/adaptivity/momentum_choice.h"

#include <boltzsweep/base/numbers.h>

namespace boltzsweep::general
{

  // In two dimensions the slices cover one axis and not a plane, so fewer are enough.
  MomentumResolution resolution_of(const Setup &setup, const Grid &grid)
  {
    const unsigned int n_slices = setup.plane ? (grid.n_v + 2) / 3 : grid.n_v / 2;
    return {grid.n_v / 2, setup.scattering ? n_slices : 0,
            band_of(setup).energy(grid.v_max * grid.v_max), /*is_graded=*/setup.is_device};
  }

  double given_largest_momentum(const Setup &setup)
  {
    constexpr double least = 4; // thermal velocities, to hold a Maxwellian
    const double thermal_velocity = setup.model.alpha * setup.units.velocity;
    if (setup.is_device && *setup.mesh.v_max < least * thermal_velocity)
      throw InputError("Mesh/V max",
                       "it is in cm/s, and must be at least four thermal velocities, " +
                           short_text(least * thermal_velocity));
    return *setup.mesh.v_max / thermal_velocity;
  }

  unsigned int given_cells(const Setup &setup)
  {
    const unsigned int n_v = *setup.mesh.n_v;
    const bool is_plain = setup.plane && !setup.scattering;
    if (is_plain && n_v % 2 != 0)
      throw InputError("Mesh/V cells", "it must be even");
    const unsigned int least = setup.plane ? 8 : 12;
    if (!is_plain && (n_v % momentum_cell_multiple != 0 || n_v < least))
      throw InputError("Mesh/V cells", "beyond the paper's model (" + setup.beyond_paper +
                                           "), it must be a multiple of " +
                                           std::to_string(momentum_cell_multiple) +
                                           ", and at least " + std::to_string(least));
    return n_v;
  }

  unsigned int cells_for(const Setup &setup, const double v_max, const double width,
                         const unsigned int least)
  {
    const double energy = band_of(setup).energy(v_max * v_max);
    unsigned int n_v = least;
    while (std::sqrt(2 * MomentumSpace<1>::graded_energies(n_v / 2, energy)[1]) > width)
      n_v += momentum_cell_multiple;
    return n_v;
  }

  double favourable_momentum(const Setup &setup, Grid grid)
  {
    if (!setup.scattering || setup.mesh.v_max)
      return grid.v_max;
    const KaneBand band = band_of(setup);
    const double least = band.energy(grid.v_max * grid.v_max), exact = free_path_of(setup, {});
    constexpr double step = 0.02, negligible = 1e-3;
    constexpr int n_trials = 10;
    std::pair best = {HUGE_VAL, grid.v_max}; // the error comes first
    for (int k = 0; k < n_trials && best.first > negligible; ++k)
    {
      grid.v_max = band.momentum(least * (1 + step * k));
      const MomentumSpace<2> momenta(band, resolution_of(setup, grid));
      double free_path = 0;
      for (std::size_t point = 0; point < momenta.size(); ++point)
        free_path += momenta.n_quadrants * momenta.weights[point] * momenta.speeds[0][point] *
                     momenta.drifting[0][point] /
                     setup.scattering->lattice_rate(momenta.energies[point]);
      best = std::min(best, {std::abs(free_path / exact - 1), grid.v_max});
    }
    return best.second;
  }

  double heating_field(const Vector &nodes, const Vector &potential)
  {
    constexpr double least_drop = 12;
    double highest = 0;
    for (std::size_t start = 0; start < nodes.size(); ++start)
      for (std::size_t end = start + 1; end < nodes.size(); ++end)
        if (const double drop = std::abs(potential[end] - potential[start]);
            drop > least_drop || end + 1 == nodes.size())
        {
          highest = std::max(highest,
                             drop * std::min(drop / least_drop, 1.) / (nodes[end] - nodes[start]));
          break;
        }
    return highest;
  }

  double reach_by_free_fall(const double drop)
  {
    constexpr double smearing = 1.2; // the scheme spreads a beam's energies
    return reach_of(0) + smearing * drop;
  }

  double reach_by_heating(const Setup &setup, VelocityCurves &curves, const double field,
                          const double free_path)
  {
    // With relaxation, the velocities beyond the drift velocity fall off exponentially.
    constexpr double decays = 12;
    return setup.scattering
               ? reach_of(curves.of_lattice().mean_energy(field))
               : 0.5 * std::pow(std::sqrt(2 * reach_of(0)) + decays * field * free_path, 2);
  }

  std::string describe_momenta(const Setup &setup, const Grid &grid)
  {
    const MomentumResolution resolution = resolution_of(setup, grid);
    const std::string cells = std::to_string(grid.n_v);
    return cells + (setup.plane ? " x " + cells : "") + " momentum cells" +
           (setup.scattering ? " and " + std::to_string(resolution.n_slices) + " slices" : "") +
           ", up to " + short_text(setup.model.thermal_potential() * resolution.highest_energy) +
           " eV";
  }
}
