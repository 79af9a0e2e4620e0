#include "drift_diffusion/network_solver.h"

#include "drift_diffusion/scharfetter_gummel.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <numeric>

namespace boltzsweep
{
  namespace
  {
    using Link = Network::Link;
    using Port = Network::Port;
    using Flow = Network::Flow;

    // The numbers of the coupled unknowns and of their equations.
    unsigned int potential_index(const std::size_t vertex)
    {
      return 2 * vertex;
    }
    unsigned int density_index(const std::size_t vertex)
    {
      return 2 * vertex + 1;
    }

    SparseSystem::Pattern single_pattern(const Network &network)
    {
      SparseSystem::Pattern pattern;
      pattern.reserve(2 * network.links.size() + network.size());
      for (const Link &link : network.links)
        pattern.insert(pattern.end(), {{link.from, link.to}, {link.to, link.from}});
      return pattern;
    }

    SparseSystem::Pattern coupled_pattern(const Network &network)
    {
      SparseSystem::Pattern pairs = single_pattern(network), pattern;
      pattern.reserve(4 * pairs.capacity());
      for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
      {
        pairs.emplace_back(vertex, vertex);
        if (network.has_free_potential[vertex])
          pattern.emplace_back(potential_index(vertex), density_index(vertex));
      }
      for (const auto &[vertex, other] : pairs)
      {
        if (network.has_free_potential[vertex])
          pattern.emplace_back(potential_index(vertex), potential_index(other));
        if (network.has_free_density[vertex])
          for (const unsigned int column : {potential_index(other), density_index(other)})
            pattern.emplace_back(density_index(vertex), column);
      }
      return pattern;
    }
  }

  NetworkSolver::NetworkSolver(const Network &network)
      : network(network),
        single(network.size(), single_pattern(network)),
        coupled(2 * network.size(), coupled_pattern(network)),
        history(network.size())
  {
  }

  void NetworkSolver::set_step(const double new_rate, const Vector &new_history)
  {
    AssertDimension(new_history.size(), network.size());
    rate = new_rate;
    history = new_history;
  }

  std::vector<Flow> NetworkSolver::flows(const NetworkState &state) const
  {
    std::vector<Flow> all;
    all.reserve(network.links.size());
    for (const Link &link : network.links)
      all.push_back(Network::flow(link, state.potential, state.density));
    return all;
  }

  // The residual of the balance of electrons, where the density is free.
  Vector NetworkSolver::losses(const std::vector<Flow> &flows, const Vector &density) const
  {
    Vector sums(network.size());
    for (std::size_t k = 0; k < flows.size(); ++k)
    {
      const Link &link = network.links[k];
      const double flux =
          flows[k].forward * density[link.from] - flows[k].backward * density[link.to];
      sums[link.from] += flux;
      sums[link.to] -= flux;
    }
    for (const Port &port : network.ports)
      sums[port.vertex] += port.exchange * (density[port.vertex] - port.density);
    for (std::size_t vertex = 0; vertex < sums.size(); ++vertex)
      sums[vertex] =
          network.has_free_density[vertex]
              ? sums[vertex] + rate * network.volumes[vertex] * (density[vertex] - history[vertex])
              : 0;
    return sums;
  }

  // The derivative of each vertex's loss by its own density, or one where that is not free.
  Vector NetworkSolver::loss_rates(const std::vector<Flow> &flows) const
  {
    Vector sums(network.size());
    for (std::size_t k = 0; k < flows.size(); ++k)
    {
      sums[network.links[k].from] += flows[k].forward;
      sums[network.links[k].to] += flows[k].backward;
    }
    for (const Port &port : network.ports)
      sums[port.vertex] += port.exchange;
    for (std::size_t vertex = 0; vertex < sums.size(); ++vertex)
      sums[vertex] = network.has_free_density[vertex]
                         ? ExitProbabilities::excess * sums[vertex] + rate * network.volumes[vertex]
                         : 1;
    return sums;
  }

  // How much a density at one vertex would move the potential there, against its neighbours'.
  double NetworkSolver::potential_of_charge(const std::size_t vertex, const double density) const
  {
    return network.screening * network.volumes[vertex] * density / network.capacitances[vertex];
  }

  // The change of the free potentials that removes the excess `charges`. The electrons of
  // `screening_density` follow it at a fixed Fermi level.
  Vector NetworkSolver::solve_poisson(const Vector &screening_density, Vector charges)
  {
    single.set_zero();
    for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
    {
      single.add(vertex, vertex,
                 network.capacitances[vertex] *
                     (1 + potential_of_charge(vertex, screening_density[vertex])));
      charges[vertex] *= network.has_free_potential[vertex] ? -1 : 0;
    }
    for (const Link &link : network.links)
      for (const auto &[own, other] : {std::pair{link.from, link.to}, {link.to, link.from}})
        if (network.has_free_potential[own])
          single.add(own, other, -link.capacitance);
    return single.factorize() ? single.solve(charges) : Vector(network.size());
  }

  Vector NetworkSolver::laplace_potential(const Vector &applied)
  {
    AssertDimension(applied.size(), network.ports.size());
    Vector potential(network.size());
    for (std::size_t k = 0; k < applied.size(); ++k)
      potential[network.ports[k].vertex] = applied[k];
    const Vector step = solve_poisson(Vector(network.size()), network.field_outflows(potential));
    for (std::size_t vertex = 0; vertex < step.size(); ++vertex)
      potential[vertex] += step[vertex];
    return potential;
  }

  NetworkState NetworkSolver::neutral(const Vector &applied)
  {
    return {laplace_potential(applied), network.neutral_density()};
  }

  NetworkState NetworkSolver::equilibrium(const Vector &applied)
  {
    // The Fermi level is that of the source, as a potential. A contact that injects too little to
    // bend the potential acts as a gate. If all do so, they start at one level like any other.
    double area = 0;
    for (const double volume : network.volumes)
      area += volume;
    double of_source = HUGE_VAL;
    double highest = -HUGE_VAL;
    for (std::size_t k = 0; k < applied.size(); ++k)
      if (const double density = network.ports[k].density; density > 0)
      {
        highest = std::max(highest, applied[k] - std::log(density));
        if (network.screening * density * area > 1e-3)
          of_source = std::min(of_source, applied[k] - std::log(density));
      }
    const double level = std::min(of_source, highest);
    const bool has_source = std::isfinite(of_source);
    Assert(std::isfinite(level), dealii::ExcMessage("No contact injects electrons."));

    NetworkState state = {Vector(network.size(), level), network.neutral_density()};
    for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
      if (network.volumes[vertex] > 0)
        state.potential[vertex] += std::log(state.density[vertex]);
    for (std::size_t k = 0; k < applied.size(); ++k)
    {
      const Port &port = network.ports[k];
      const double at_level = port.density > 0 ? level + std::log(port.density) : applied[k];
      state.potential[port.vertex] = has_source ? std::min(applied[k], at_level) : at_level;
    }
    const auto set_density = [&]
    {
      for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
        if (network.has_free_density[vertex])
          state.density[vertex] =
              std::max(std::exp(state.potential[vertex] - level), Network::least_density);
    };
    set_density();

    // The equation is convex, so only a rise can overshoot, and only once the electrons screen.
    constexpr int most_iterations = 200;
    constexpr double tolerance = 0.1;
    double change = HUGE_VAL;
    for (int iteration = 0; iteration < most_iterations && change > tolerance; ++iteration)
    {
      const Vector step =
          solve_poisson(state.density, network.excess_charges(state.potential, state.density));
      change = 0;
      for (std::size_t vertex = 0; vertex < step.size(); ++vertex)
      {
        const double safe = std::max(
            level - state.potential[vertex] - std::log(potential_of_charge(vertex, 1)), 0.);
        state.potential[vertex] +=
            step[vertex] > safe ? safe + std::log1p(step[vertex] - safe) : step[vertex];
        change = std::max(change, std::abs(step[vertex]));
      }
      set_density();
    }

    // A metal in reverse injects decades more than that level has. Newton's relative step for so
    // many would swamp all others with its round-off.
    if (has_source)
      settle_density(state);
    return state;
  }

  // The unknowns are the changes of the potentials, and the relative changes of the densities.
  std::optional<Vector> NetworkSolver::newton_step(const Vector &applied, const NetworkState &state,
                                                   const bool is_mobility_held)
  {
    const Vector &density = state.density;
    const std::vector<Flow> all_flows = flows(state);
    const Vector charges = network.excess_charges(state.potential, density);
    const Vector lost = losses(all_flows, density);
    const Vector rates = loss_rates(all_flows);

    coupled.set_zero();
    Vector right_side(2 * network.size());
    for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
    {
      const unsigned int poisson = potential_index(vertex);
      const unsigned int balance = density_index(vertex);
      coupled.add(poisson, poisson, network.capacitances[vertex]);
      if (network.has_free_potential[vertex])
      {
        coupled.add(poisson, balance,
                    network.screening * network.volumes[vertex] * density[vertex]);
        right_side[poisson] = -charges[vertex];
      }
      coupled.add(balance, balance,
                  network.has_free_density[vertex] ? rates[vertex] * density[vertex] : 1);
      right_side[balance] = -lost[vertex];
    }
    for (std::size_t k = 0; k < applied.size(); ++k)
    {
      const unsigned int vertex = network.ports[k].vertex;
      right_side[potential_index(vertex)] =
          network.capacitances[vertex] * (applied[k] - state.potential[vertex]);
    }
    for (std::size_t k = 0; k < all_flows.size(); ++k)
    {
      const Link &link = network.links[k];
      const Flow &flow = all_flows[k];
      const double by_rise = flow.by_rise + (is_mobility_held ? 0 : flow.by_saturation);
      for (const auto &[own, other, inward] :
           {std::tuple{link.from, link.to, flow.backward}, {link.to, link.from, flow.forward}})
      {
        if (network.has_free_potential[own])
          coupled.add(potential_index(own), potential_index(other), -link.capacitance);
        if (!network.has_free_density[own])
          continue;
        coupled.add(density_index(own), density_index(other), -inward * density[other]);
        coupled.add(density_index(own), potential_index(other), by_rise);
        coupled.add(density_index(own), potential_index(own), -by_rise);
      }
    }
    if (!coupled.factorize())
      return std::nullopt;
    return coupled.solve(right_side);
  }

  // It gives up early, because ramp() can try a smaller increment. Densities count only as
  // far as they move the potential; settle_density() finds the smaller ones.
  bool NetworkSolver::newton(const Vector &applied, const double tolerance, const Manner manner,
                             NetworkState &state)
  {
    const int most_iterations = manner == Manner::bold ? 12 : 60;
    constexpr double near = 0.1;
    constexpr double diverged = 1e4;
    double size = HUGE_VAL;
    for (int iteration = 0; iteration < most_iterations; ++iteration)
    {
      const std::optional<Vector> step =
          newton_step(applied, state, manner == Manner::careful && size > near);
      if (!step)
        return false;
      size = 0;
      for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
      {
        const double rise = (*step)[potential_index(vertex)];
        const double relative = (*step)[density_index(vertex)];
        if (!std::isfinite(rise + relative))
          return false;
        double &density = state.density[vertex];
        size = std::max({size, std::abs(rise),
                         std::abs(relative) * std::min(potential_of_charge(vertex, density), 1.)});
        state.potential[vertex] += rise;
        if (network.has_free_density[vertex])
          density = std::max(density * positive_factor(relative), Network::least_density);
      }
      if (size < tolerance || size > diverged)
        return size < tolerance;
    }
    return false;
  }

  // At a given potential the balance is linear, and gives even the smallest densities to full
  // relative accuracy. Returns how much their change would move the potential.
  double NetworkSolver::settle_density(NetworkState &state)
  {
    const std::vector<Flow> all_flows = flows(state);
    const Vector rates = loss_rates(all_flows);
    single.set_zero();
    for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
      single.add(vertex, vertex, rates[vertex]);
    for (std::size_t k = 0; k < all_flows.size(); ++k)
    {
      const Link &link = network.links[k];
      if (network.has_free_density[link.from] && network.has_free_density[link.to])
      {
        single.add(link.from, link.to, -all_flows[k].backward);
        single.add(link.to, link.from, -all_flows[k].forward);
      }
    }
    if (!single.factorize())
      return HUGE_VAL;

    // A density that was far too high loses its digits in the correction, so that is repeated.
    constexpr int most_passes = 30;
    constexpr double least_factor = 1e-10, tolerance = 1e-9;
    const Vector before = state.density;
    bool is_settled = false;
    for (int pass = 0; pass < most_passes && !is_settled; ++pass)
    {
      const Vector excess = single.solve(losses(all_flows, state.density));
      is_settled = true;
      for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
        if (double &density = state.density[vertex]; network.has_free_density[vertex])
        {
          const double next =
              std::max({least_factor * density, Network::least_density, density - excess[vertex]});
          is_settled = is_settled && std::abs(next - density) < tolerance * next;
          density = next;
        }
    }
    double size = 0;
    for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
      size = std::max(
          size, potential_of_charge(vertex, std::abs(state.density[vertex] - before[vertex])) /
                    (1 + potential_of_charge(vertex, before[vertex])));
    return size;
  }

  // The increments double while Newton's method converges, and shrink when it does not.
  bool NetworkSolver::ramp(const Vector &applied, const double tolerance, const Manner manner,
                           NetworkState &state)
  {
    constexpr int most_attempts = 200;
    const double passing_tolerance = manner == Manner::bold ? 0.5 : 0.1;
    const double least_increment = manner == Manner::bold ? 1 : 1e-3;
    double increment = 16; // thermal voltages
    for (int attempt = 0; attempt < most_attempts && increment > least_increment; ++attempt)
    {
      double remaining = 0;
      for (std::size_t k = 0; k < applied.size(); ++k)
        remaining =
            std::max(remaining, std::abs(applied[k] - state.potential[network.ports[k].vertex]));
      const bool is_last = remaining <= increment;
      Vector next = applied;
      for (std::size_t k = 0; !is_last && k < applied.size(); ++k)
        next[k] +=
            (1 - increment / remaining) * (state.potential[network.ports[k].vertex] - applied[k]);

      NetworkState trial = state;
      if (!newton(next, is_last ? tolerance : passing_tolerance, manner, trial))
      {
        increment = 0.25 * std::min(increment, remaining);
        continue;
      }
      state = std::move(trial);
      if (is_last && settle_density(state) < 10 * tolerance)
        return true;
      increment *= 2;
    }
    return false;
  }

  bool NetworkSolver::follow_bias(const Vector &applied, const double tolerance,
                                  NetworkState &state)
  {
    AssertDimension(applied.size(), network.ports.size());
    AssertDimension(state.potential.size(), network.size());
    AssertDimension(state.density.size(), network.size());
    const NetworkState start = state;
    if (ramp(applied, tolerance, Manner::bold, state))
      return true;
    state = start;
    return ramp(applied, tolerance, Manner::careful, state);
  }

  const ExitProbabilities &NetworkSolver::exit_probabilities(const NetworkState &state)
  {
    // An electron that reaches a vertex whose density is held has left.
    const auto if_free = [this](const unsigned int vertex, const double hopping)
    { return network.has_free_density[vertex] ? hopping : 0; };
    std::vector<ExitProbabilities::Link> links;
    for (const Link &link : network.links)
      if (link.conductance > 0)
      {
        const Flow flow = Network::flow(link, state.potential, state.density);
        links.push_back({network.node(link.from), network.node(link.to),
                         if_free(link.from, flow.forward), if_free(link.to, flow.backward)});
      }
    for (const Port &port : network.ports)
      if (port.density > 0)
        links.push_back(
            {network.node(port.vertex), port.terminal, port.exchange > 0 ? port.exchange : 1, 0});
    exits.solve(network.node(network.size()), network.n_terminals, links);
    return exits;
  }

  Vector NetworkSolver::outflows(const NetworkState &state)
  {
    exit_probabilities(state);
    Vector sums(network.n_terminals);
    const auto add_flux = [&](const double flux, const unsigned int from, const unsigned int to)
    {
      for (unsigned int terminal = 0; terminal < sums.size(); ++terminal)
        sums[terminal] += flux * exits.rise(from, to, terminal);
    };
    for (const Link &link : network.links)
      if (link.conductance > 0)
        add_flux(Network::flow(link, state.potential, state.density).flux, network.node(link.from),
                 network.node(link.to));
    for (const Port &port : network.ports)
      add_flux(port.exchange * (state.density[port.vertex] - port.density),
               network.node(port.vertex), port.terminal);
    for (unsigned int vertex = 0; vertex < network.size(); ++vertex)
      for (unsigned int terminal = 0; terminal < sums.size(); ++terminal)
        sums[terminal] -= exits.of(network.node(vertex), terminal) * rate *
                          network.volumes[vertex] * (state.density[vertex] - history[vertex]);
    return sums;
  }

  NetworkState NetworkSolver::adjoint(const NetworkState &state, const Goal &goal)
  {
    Vector applied;
    for (const Port &port : network.ports)
      applied.push_back(state.potential[port.vertex]);
    if (!newton_step(applied, state, /*is_mobility_held=*/false)) // for its factors
      return {};

    // These weights give the goal too. The exit probabilities already make it blind to the density.
    NetworkState weights = {Vector(network.size()), Vector(network.size())};
    Vector derivative(2 * network.size());
    if (goal.is_charge)
    {
      for (const Port &port : network.ports)
        weights.potential[port.vertex] = port.terminal == goal.terminal ? 1 : 0;
      const Vector by_potential = network.field_outflows(weights.potential);
      for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
      {
        derivative[potential_index(vertex)] = by_potential[vertex];
        derivative[density_index(vertex)] = weights.potential[vertex] * network.screening *
                                            network.volumes[vertex] * state.density[vertex];
      }
    }
    else
    {
      exit_probabilities(state);
      for (unsigned int vertex = 0; vertex < network.size(); ++vertex)
        weights.density[vertex] = exits.of(network.node(vertex), goal.terminal);
      for (const Link &link : network.links)
      {
        const Flow flow = Network::flow(link, state.potential, state.density);
        const double by_rise =
            (flow.by_rise + flow.by_saturation) *
            exits.rise(network.node(link.from), network.node(link.to), goal.terminal);
        derivative[potential_index(link.to)] += by_rise;
        derivative[potential_index(link.from)] -= by_rise;
      }
    }

    const Vector multipliers = coupled.solve_transposed(std::move(derivative));
    for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
    {
      if (network.has_free_potential[vertex])
        weights.potential[vertex] -= multipliers[potential_index(vertex)];
      if (network.has_free_density[vertex])
        weights.density[vertex] += multipliers[density_index(vertex)];
    }
    return weights;
  }

  // This is Ramo and Shockley's theorem.
  Vector NetworkSolver::induced_currents(const NetworkState &state)
  {
    const std::vector<Flow> all_flows = flows(state);
    Vector currents;
    for (unsigned int terminal = 0; terminal < network.n_terminals; ++terminal)
    {
      Vector applied;
      for (const Port &port : network.ports)
        applied.push_back(port.terminal == terminal ? 1 : 0);
      const Vector weights = laplace_potential(applied);
      double &current = currents.emplace_back();
      for (std::size_t k = 0; k < all_flows.size(); ++k)
        current +=
            all_flows[k].flux * (weights[network.links[k].to] - weights[network.links[k].from]);
    }
    return currents;
  }
}
