#include "general_family/line/fields.h"

#include <boltzsweep/discretization/grading.h>

namespace boltzsweep::general
{
  std::vector<Record> profiles_of(const Problem<1> &problem, const State &state)
  {
    const Model &model = problem.setup.model;
    const Units &units = problem.setup.units;
    const MomentumSpace<1> &momenta = problem.momenta;
    std::vector<Record> rows;
    for (std::size_t i = 0; i < problem.n_cells(); ++i)
    {
      const double density = cell_mean<1>(state.parts().density, i);
      const double per_electron =
          std::abs(density) > 1e-300 ? 1 / (problem.n_corners * density) : 0;
      double velocity = 0, momentum = 0, pressure = 0, energy = 0;
      for (const unsigned int corner : {0, 1})
        for (std::size_t point = 0; point < momenta.size(); ++point)
        {
          const double weight = per_electron * momenta.weights[point];
          const double forward = weight * state.f[problem.first_value(i, 0, corner) + point];
          const double backward = weight * state.f[problem.first_value(i, 1, corner) + point];
          velocity += (forward - backward) * momenta.speeds[0][point];
          momentum += (forward - backward) * momenta.momenta[0][point];
          pressure += (forward + backward) * momenta.speeds[0][point] * momenta.momenta[0][point];
          energy += (forward + backward) * momenta.energies[point];
        }

      const auto &cell = problem.space.cells[i];
      const double *potential = state.parts().potential;
      const double flux = 0.5 * (state.fluxes[problem.face_index(i, 0, 0)] +
                                 state.fluxes[problem.face_index(i, 0, 1)]);
      // The covariance of momentum and velocity is kT in a Maxwellian of any band.
      rows.push_back(
          {{"x", cell.lower[0] + 0.5 * cell.widths[0]},
           {"density", units.density * density},
           {"potential", 0.5 * model.thermal_potential() *
                             (potential[cell.vertices[0]] + potential[cell.vertices[1]])},
           {"field", model.thermal_potential() * problem.field(potential, i, 0)},
           {"current", units.current * model.alpha * flux},
           {"mean_velocity", units.velocity * model.alpha * velocity},
           {"temperature",
            units.temperature * model.temperature() * (pressure - momentum * velocity)},
           {"doping", units.density * cell_mean<1>(problem.doping.data(), i)}});
      if (problem.setup.scattering)
        rows.back().emplace_back("mean_energy", model.thermal_potential() * energy);
    }
    return rows;
  }

  Vector phase_space_nodes(const Problem<1> &problem)
  {
    const Vector &half = problem.momenta.nodes;
    Vector nodes;
    for (std::size_t k = half.size(); --k > 0;)
      nodes.push_back(-problem.setup.model.alpha * half[k]);
    for (const double momentum : half)
      nodes.push_back(problem.setup.model.alpha * momentum);
    return nodes;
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
      sum += momenta.line_weight(0, slice) *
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
