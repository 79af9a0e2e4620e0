#include "drift_diffusion/fixed_level_solver.h"

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    constexpr int most_relaxations = 200;

    // A density that follows its exponent, but neither vanishes nor overflows.
    double bounded_exp(const double exponent)
    {
      return std::clamp(std::exp(exponent), Network::least_density, 1 / Network::least_density);
    }

    Vector logarithms_of(Vector values)
    {
      for (double &value : values)
        value = value > 0 ? std::log(value) : 0;
      return values;
    }

    // A neighbour's √n over one's own, less one, and its derivative, for the `rise` of the
    // logarithm. The exponential is exact beside a wall. Across a depleted cell it would be far too
    // large, so it goes on as the parabola that is right there (after Wettstein, Schenk and
    // Fichtner, IEEE Transactions on Electron Devices 48, 2001).
    std::array<double, 2> relative_rise(const double rise)
    {
      if (const double beyond = rise - M_LN2; beyond > 0)
        return {1 + beyond * (2 + beyond), 2 + 2 * beyond};
      return {std::expm1(rise), std::exp(rise)};
    }
  }

  Vector FixedLevelSolver::poisson_step(const Vector &screening_density, Vector charges)
  {
    if (!single)
      single.emplace(network.size(), network.neighbours());
    single->set_zero();
    for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
    {
      single->add(vertex, vertex,
                  network.capacitances[vertex] *
                      (1 + network.potential_of_charge(vertex, screening_density[vertex])));
      charges[vertex] *= network.has_free_potential[vertex] ? -1 : 0;
    }
    for (const Network::Link &link : network.links)
      for (const auto &[own, other] : {std::pair{link.from, link.to}, {link.to, link.from}})
        if (network.has_free_potential[own])
          single->add(own, other, -link.capacitance);
    return single->factorize() ? single->solve(charges) : Vector(network.size(), std::nan(""));
  }

  // A step can overshoot only where it adds carriers, and only once those screen.
  double FixedLevelSolver::limited(const std::size_t vertex, const double step,
                                   const NetworkState &state) const
  {
    if (step < 0 && !network.holes)
      return step;
    const double density = step < 0 ? state.holes[vertex] : state.density[vertex];
    const double safe = std::max(-std::log(network.potential_of_charge(vertex, density)), 0.);
    return std::abs(step) > safe ? std::copysign(safe + std::log1p(std::abs(step) - safe), step)
                                 : step;
  }

  bool FixedLevelSolver::relax_potential(const double tolerance, NetworkState &state)
  {
    Vector of_electrons = logarithms_of(state.density), of_holes = logarithms_of(state.holes);
    for (int iteration = 0; iteration < most_relaxations; ++iteration)
    {
      Vector carriers = state.density;
      for (std::size_t vertex = 0; vertex < state.holes.size(); ++vertex)
        carriers[vertex] += state.holes[vertex];
      const Vector steps = poisson_step(carriers, network.excess_charges(state));
      double size = 0;
      for (std::size_t vertex = 0; vertex < steps.size(); ++vertex)
      {
        if (!std::isfinite(steps[vertex]))
          return false;
        size = std::max(size, std::abs(steps[vertex]));
        const double step = limited(vertex, steps[vertex], state);
        state.potential[vertex] += step;
        if (!network.has_free_potential[vertex] || network.volumes[vertex] == 0)
          continue;
        state.density[vertex] = bounded_exp(of_electrons[vertex] += step);
        if (network.holes)
          state.holes[vertex] = bounded_exp(of_holes[vertex] -= step);
      }
      if (size <= tolerance)
        return true;
    }
    return false;
  }

  // The unknowns of a vertex are the changes of its potential and of its electrons' logarithm.
  std::optional<Vector> FixedLevelSolver::quantum_step(const NetworkState &state,
                                                       const Vector &logarithms)
  {
    const auto potential = [](const std::size_t vertex) { return 2 * vertex; };
    const auto electrons = [](const std::size_t vertex) { return 2 * vertex + 1; };
    if (!paired)
    {
      SparseSystem::Pattern pattern;
      for (const auto &[own, other] : network.neighbours())
        pattern.insert(pattern.end(), {{potential(own), potential(other)},
                                       {electrons(own), electrons(other)},
                                       {potential(own), electrons(own)},
                                       {electrons(own), potential(own)}});
      paired.emplace(2 * network.size(), std::move(pattern));
    }
    paired->set_zero();
    Vector right_side(2 * network.size());

    // An interface's own electrons stand for those of half a cell, over which the density rises as
    // the square of the depth. That caps its quantum potential.
    const double fall_to_interface = std::log(12);
    std::vector<bool> is_on_interface(network.size());
    for (const auto &[vertex, inner] : network.interface)
    {
      is_on_interface[vertex] = true;
      paired->add(electrons(vertex), electrons(inner), -1);
      right_side[electrons(vertex)] =
          state.driving(inner) - fall_to_interface - state.driving(vertex);
    }
    const auto is_inside = [&](const std::size_t vertex)
    {
      return network.has_free_potential[vertex] && network.volumes[vertex] > 0 &&
             !is_on_interface[vertex];
    };

    const Vector charges = network.excess_charges(state);
    for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
    {
      const double volume = network.volumes[vertex];
      paired->add(potential(vertex), potential(vertex),
                  network.capacitances[vertex] +
                      (network.holes ? network.screening * volume * state.holes[vertex] : 0));
      paired->add(electrons(vertex), electrons(vertex), is_inside(vertex) ? volume : 1);
      if (!network.has_free_potential[vertex])
        continue;
      paired->add(potential(vertex), electrons(vertex),
                  network.screening * volume * state.density[vertex]);
      right_side[potential(vertex)] = -charges[vertex];
      if (!is_inside(vertex))
        continue;
      paired->add(electrons(vertex), potential(vertex), -volume);
      right_side[electrons(vertex)] = volume * state.quantum[vertex];
    }
    for (const Network::Link &link : network.links)
      for (const auto &[own, other] : {std::pair{link.from, link.to}, {link.to, link.from}})
      {
        if (network.has_free_potential[own])
          paired->add(potential(own), potential(other), -link.capacitance);
        if (!is_inside(own) || link.conductance == 0)
          continue;
        const double weight = network.density_gradient * link.capacitance;
        const auto [rise, slope] = relative_rise(
            is_on_interface[other] ? -HUGE_VAL : 0.5 * (logarithms[other] - logarithms[own]));
        right_side[electrons(own)] += weight * rise;
        paired->add(electrons(own), electrons(own), 0.5 * weight * slope);
        paired->add(electrons(own), electrons(other), -0.5 * weight * slope);
      }
    if (!paired->factorize())
      return std::nullopt;
    return paired->solve(std::move(right_side));
  }

  bool FixedLevelSolver::relax_quantum(const double tolerance, NetworkState &state)
  {
    Vector of_electrons = logarithms_of(state.density), of_holes = logarithms_of(state.holes);
    for (int iteration = 0; iteration < most_relaxations; ++iteration)
    {
      const std::optional<Vector> steps = quantum_step(state, of_electrons);
      if (!steps)
        return false;
      double size = 0;
      for (const double step : *steps)
        size = std::abs(step) <= size ? size : std::abs(step);
      if (!std::isfinite(size))
        return false;

      // The two unknowns nearly cancel in Λ, so a long step is shortened as a whole.
      constexpr double longest = 4;
      const double share = size > longest ? longest * (1 + std::log(size / longest)) / size : 1;
      for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
      {
        const double rise = share * (*steps)[2 * vertex], growth = share * (*steps)[2 * vertex + 1];
        state.potential[vertex] += rise;
        if (!network.has_free_potential[vertex] || network.volumes[vertex] == 0)
          continue;
        state.quantum[vertex] += rise - growth;
        state.density[vertex] = bounded_exp(of_electrons[vertex] += growth);
        if (network.holes)
          state.holes[vertex] = bounded_exp(of_holes[vertex] -= rise);
      }
      if (size <= tolerance)
        return true;
    }
    return false;
  }
}
