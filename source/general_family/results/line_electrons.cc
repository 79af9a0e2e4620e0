#include "general_family/results/line_electrons.h"

#include <boltzsweep/meshing/grading.h>

namespace boltzsweep::general
{
  std::vector<Record> profiles_of(const Problem<1> &problem, const State &state)
  {
    const std::size_t n_points = problem.momenta.size();
    std::vector<Moments<1>> moments(problem.n_cells());
    Eigen::VectorXd mean(n_points);
    for (std::size_t i = 0; i < problem.n_cells(); ++i)
      for (const unsigned int half : {0, 1})
      {
        mean = 0.5 * (view(&state.f[problem.first_value(i, half, 0)], n_points) +
                      view(&state.f[problem.first_value(i, half, 1)], n_points));
        moments[i].add(problem.momenta, half, mean.data(), 1);
      }
    return gather_rows(problem.space, profile_columns(problem, state, moments));
  }

  double phase_space_value(const Problem<1> &problem, const State &state, const std::size_t cell,
                           const std::size_t row, const unsigned int corner)
  {
    const MomentumSpace<1> &momenta = problem.momenta;
    const std::size_t n_cells = momenta.n_cells();
    const std::size_t n_slices = momenta.n_lines();
    const unsigned int half = row >= n_cells ? 0 : 1;
    const std::size_t speed = half == 0 ? row - n_cells : n_cells - 1 - row;
    const double *slower =
        &state.f[problem.first_value(cell, half, corner % 2) + 2 * speed * n_slices];
    const double of_faster = corner / 2 != half ? near_share : far_share;
    double sum = 0;
    for (std::size_t slice = 0; slice < n_slices; ++slice)
      sum += momenta.line_weights[slice] *
             ((1 - of_faster) * slower[slice] + of_faster * slower[n_slices + slice]);
    return problem.setup.units.density / problem.setup.model.alpha * sum;
  }

  // The isotropic part of f is the Maxwellian plus the projection on the hats that the collisions
  // use.
  EnergyDistribution::EnergyDistribution(const Problem<1> &problem, const State &state)
  {
    const MomentumSpace<1> &momenta = problem.momenta;
    const Vector &nodes = problem.lattice.group_energies;
    const double thermal_energy = problem.setup.model.thermal_potential();
    const double maxwellian_at_zero = momenta.maxwellian[0] * std::exp(momenta.energies[0]);
    const Vector samples = bisected(bisected(nodes));
    for (const double energy : samples)
      energies.push_back(thermal_energy * energy);

    for (std::size_t place = 0; place < problem.n_places(); ++place)
    {
      const Collisions<1> &collisions = problem.collisions(place / 2);
      const double density = state.parts().density[place];
      Vector projection(nodes.size());
      for (const unsigned int half : {0, 1})
        collisions.tally(&state.f[problem.first_value(place / 2, half, place % 2)],
                         projection.data());
      collisions.to_projection(density, projection.data());
      Vector &at_place = values.emplace_back();
      for (const double energy : samples)
        at_place.push_back(problem.setup.units.density / thermal_energy * 2 *
                           momenta.band.states(energy) *
                           (density * maxwellian_at_zero * std::exp(-energy) +
                            Hats(nodes, energy).interpolate(projection.data())));
    }
  }
}
