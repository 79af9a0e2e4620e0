#include "drift_diffusion/network_solver.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    using Link = Network::Link;
    using Port = Network::Port;
    using Flow = Network::Flow;

    Vector laplace_potential(const Network &network, FixedLevelSolver &solver,
                             const Vector &applied)
    {
      AssertDimension(applied.size(), network.ports.size());
      Vector potential(network.size());
      for (std::size_t k = 0; k < applied.size(); ++k)
        potential[network.ports[k].vertex] = applied[k];
      const Vector step =
          solver.poisson_step(Vector(network.size()), network.field_outflows(potential));
      for (std::size_t vertex = 0; vertex < step.size(); ++vertex)
        potential[vertex] += step[vertex];
      return potential;
    }

    // Boltzmann's densities for Fermi levels, each given as the potential at which there is one
    // electron.
    void set_levels(const Network &network, const double of_electrons, const double of_holes,
                    NetworkState &state)
    {
      for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
      {
        if (network.has_free_density[vertex])
          state.density[vertex] =
              std::max(std::exp(state.driving(vertex) - of_electrons), Network::least_density);
        if (network.holes && network.holes->is_free[vertex])
          state.holes[vertex] =
              std::max(std::pow(network.holes->recombination.intrinsic_density, 2) *
                           std::exp(of_holes - state.potential[vertex]),
                       Network::least_density);
      }
    }
  }

  NetworkSolver::NetworkSolver(const Network &network)
      : network(network),
        at_fixed_levels(network),
        history(network.size())
  {
    if (network.holes)
      hole_balance.emplace(*network.holes);
  }

  void NetworkSolver::set_step(const double new_rate, const NetworkState &new_history)
  {
    AssertDimension(new_history.density.size(), network.size());
    rate = new_rate;
    history = new_history.density;
    if (!network.holes)
      return;

    // Where a region empties fast, BDF2's history is negative, and Newton's method needs holes.
    Vector holes = new_history.holes;
    for (double &value : holes)
      value = std::max(value, 0.);
    hole_balance->set_step(rate, std::move(holes));
  }

  Vector NetworkSolver::recombination(const NetworkState &state) const
  {
    return network.holes ? hole_balance->recombination(state.density, state.holes)
                         : Vector(network.size());
  }

  NetworkState NetworkSolver::neutral(const Vector &applied)
  {
    return network.neutral_state(laplace_potential(network, at_fixed_levels, applied));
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

    NetworkState state = network.neutral_state(Vector(network.size(), level));
    double of_holes = -HUGE_VAL; // a p-type contact in reverse stays there, with its holes
    for (std::size_t k = 0; k < applied.size(); ++k)
    {
      const Port &port = network.ports[k];
      const double at_level = port.density > 0 ? level + std::log(port.density) : applied[k];
      state.potential[port.vertex] = has_source ? std::min(applied[k], at_level) : at_level;
      if (network.holes && port.density > 0 &&
          port.density < network.holes->recombination.intrinsic_density)
        of_holes = std::max(of_holes, state.potential[port.vertex] - std::log(port.density));
    }
    of_holes = std::isfinite(of_holes) ? of_holes : level;
    for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
      if (network.volumes[vertex] > 0 && network.has_free_potential[vertex])
        state.potential[vertex] = (network.holes && network.donors[vertex] < 0 ? of_holes : level) +
                                  std::log(state.density[vertex]);
    set_levels(network, level, of_holes, state);
    constexpr double tolerance = 0.1;
    at_fixed_levels.relax_potential(tolerance, state);
    if (network.density_gradient > 0)
      at_fixed_levels.relax_quantum(tolerance, state);

    // A metal in reverse injects decades more than that level has. Newton's relative step for so
    // many would swamp all others with its round-off.
    if (has_source)
      settle_density(state);
    return state;
  }

  // The Fermi level that all contacts with carriers share, if they do.
  std::optional<double> NetworkSolver::common_level(const Vector &applied) const
  {
    constexpr double round_off = 1e-10;
    std::optional<double> level;
    for (std::size_t k = 0; k < applied.size(); ++k)
      if (const double density = network.ports[k].density; density > 0)
      {
        const double own = applied[k] - std::log(density);
        if (std::abs(level.value_or(own) - own) > round_off)
          return std::nullopt;
        level = own;
      }
    return level;
  }

  // No flux need be known, so this also finds an inversion layer that no contact feeds.
  bool NetworkSolver::settle_at_rest(const Vector &applied, const double level, NetworkState &state)
  {
    double shift = 0;
    for (std::size_t k = 0; k < applied.size(); ++k)
      if (const Port &port = network.ports[k]; port.density > 0)
        shift = std::max(shift, std::abs(applied[k] - state.potential[port.vertex]));
    if (shift > 1)
      state = equilibrium(applied);
    for (std::size_t k = 0; k < applied.size(); ++k)
      state.potential[network.ports[k].vertex] = applied[k];
    set_levels(network, level, level, state);
    constexpr double tolerance = 1e-7;
    const bool is_settled =
        at_fixed_levels.relax_potential(tolerance, state) &&
        (network.density_gradient == 0 || at_fixed_levels.relax_quantum(tolerance, state));
    set_levels(network, level, level, state);
    return is_settled;
  }

  // How much the change from one density to another would move the potential.
  double NetworkSolver::distance(const Vector &density, const Vector &before) const
  {
    double size = 0;
    for (std::size_t vertex = 0; vertex < density.size(); ++vertex)
      size = std::max(
          size, network.potential_of_charge(vertex, std::abs(density[vertex] - before[vertex])) /
                    (1 + network.potential_of_charge(vertex, before[vertex])));
    return size;
  }

  // At a given potential the balance is linear, but for the denominator of the recombination. It
  // gives even the smallest densities to full relative accuracy. Returns their distance().
  double NetworkSolver::settle_density(NetworkState &state)
  {
    // R is the same function of both carriers, so this is its part that captures electrons.
    std::vector<Recombination::Rate> recombined(network.size());
    for (std::size_t vertex = 0; network.holes && vertex < network.size(); ++vertex)
      if (network.has_free_density[vertex])
        recombined[vertex] =
            network.holes->recombination.at(state.holes[vertex], state.density[vertex]);

    const std::vector<Flow> all_flows = flows(state);
    const Vector rates = loss_rates(all_flows);
    if (!balance)
      balance.emplace(network.size(), network.neighbours());
    balance->set_zero();
    for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
      balance->add(vertex, vertex,
                   rates[vertex] + network.volumes[vertex] * recombined[vertex].capture);
    for (std::size_t k = 0; k < all_flows.size(); ++k)
    {
      const Link &link = network.links[k];
      if (network.has_free_density[link.from] && network.has_free_density[link.to])
      {
        balance->add(link.from, link.to, -all_flows[k].backward);
        balance->add(link.to, link.from, -all_flows[k].forward);
      }
    }
    if (!balance->factorize())
      return HUGE_VAL;

    // A density that was far too high loses its digits in the correction, so that is repeated.
    constexpr int most_passes = 30;
    constexpr double least_factor = 1e-10, tolerance = 1e-9;
    const Vector before = state.density;
    bool is_settled = false;
    for (int pass = 0; pass < most_passes && !is_settled; ++pass)
    {
      Vector lost = losses(all_flows, state);
      for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
        lost[vertex] +=
            network.volumes[vertex] *
            (recombined[vertex].capture * state.density[vertex] - recombined[vertex].generation);
      const Vector excess = balance->solve(std::move(lost));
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
    return distance(state.density, before);
  }

  // The quantum potential and the fluxes take turns, each with the other held. Where the electrons
  // are too few to move the potential, the first hardly depends on the second. So only charges are
  // watched.
  bool NetworkSolver::settle_quantum(const Vector &applied, const double tolerance,
                                     const Manner manner, NetworkState &state)
  {
    constexpr int most_rounds = 40;
    constexpr double least_tolerance = 1e-3, passing_tolerance = 0.1;
    for (int round = 0; round < most_rounds; ++round)
    {
      settle_density(state);
      const Vector before = state.density;
      if (!at_fixed_levels.relax_quantum(passing_tolerance, state))
        return false;
      const bool is_settled =
          distance(state.density, before) < std::max(5 * tolerance, least_tolerance);
      if (!newton(applied, is_settled ? tolerance : passing_tolerance, manner, state))
        return false;
      if (is_settled)
        return true;
    }
    return false;
  }

  // Newton's method has converged, but perhaps with the holes' Fermi levels held. Those are brought
  // up to date, and it goes on until nothing moves.
  bool NetworkSolver::finish(const Vector &applied, const double tolerance, const Manner manner,
                             NetworkState &state)
  {
    constexpr int most_rounds = 60;
    for (int round = 0; round < most_rounds; ++round)
    {
      double size = settle_density(state);
      Vector holes = state.holes;
      if (network.holes)
      {
        hole_balance->settle(state.potential, state.density, holes);

        // A level moves a whole region's holes, however small each volume is.
        const double passive = 1 / (network.screening * std::pow(network.holes->extent, 2));
        for (std::size_t vertex = 0; vertex < holes.size(); ++vertex)
          size = std::max(size, std::abs(holes[vertex] - state.holes[vertex]) /
                                    (state.holes[vertex] + passive));
      }
      if (size < 10 * tolerance)
      {
        state.holes = std::move(holes);
        return true;
      }
      if (!newton(applied, tolerance, manner, state))
        return false;
    }
    return false;
  }

  // The increments double while Newton's method converges, and shrink when it does not.
  bool NetworkSolver::ramp(const Vector &applied, const double tolerance, const Manner manner,
                           NetworkState &state)
  {
    constexpr int most_attempts = 200;
    const double passing_tolerance = manner == Manner::bold ? 0.5 : 0.1;
    const double least_increment = manner == Manner::bold ? 1 : 1e-3;
    const bool moves_quantum = network.density_gradient > 0 && rate == 0;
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
      if (!newton(next, is_last && !moves_quantum ? tolerance : passing_tolerance, manner, trial))
      {
        increment = 0.25 * std::min(increment, remaining);
        continue;
      }
      state = std::move(trial);
      if (is_last)
        return (!moves_quantum || settle_quantum(applied, tolerance, manner, state)) &&
               finish(applied, tolerance, manner, state);
      if (network.holes) // their levels follow from the recombination of the fewest electrons
        settle_density(state);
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
    if (const std::optional<double> level = common_level(applied); level && rate == 0)
      return settle_at_rest(applied, *level, state);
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
        const Flow flow = Network::flow(link, state);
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

  Vector NetworkSolver::electron_outflows(const NetworkState &state)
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
        add_flux(Network::flow(link, state).flux, network.node(link.from), network.node(link.to));
    for (const Port &port : network.ports)
      add_flux(port.exchange * (state.density[port.vertex] - port.density),
               network.node(port.vertex), port.terminal);
    const Vector recombined = recombination(state);
    for (unsigned int vertex = 0; vertex < network.size(); ++vertex)
      for (unsigned int terminal = 0; terminal < sums.size(); ++terminal)
        sums[terminal] -= exits.of(network.node(vertex), terminal) * network.volumes[vertex] *
                          (recombined[vertex] + rate * (state.density[vertex] - history[vertex]));
    return sums;
  }

  Vector NetworkSolver::outflows(const NetworkState &state)
  {
    Vector sums = electron_outflows(state);
    if (network.holes)
    {
      const Vector of_holes =
          hole_balance->outflows(state.potential, recombination(state), state.holes);
      for (std::size_t terminal = 0; terminal < sums.size(); ++terminal)
        sums[terminal] -= of_holes[terminal];
    }
    return sums;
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
      const Vector weights = laplace_potential(network, at_fixed_levels, applied);
      double &current = currents.emplace_back();
      for (std::size_t k = 0; k < all_flows.size(); ++k)
        current +=
            all_flows[k].flux * (weights[network.links[k].to] - weights[network.links[k].from]);
      for (std::size_t k = 0; network.holes && k < network.holes->links.size(); ++k)
      {
        const HoleNetwork::Link &link = network.holes->links[k];
        current -= link.conductance * link.flow(state.potential, state.holes).flux *
                   (weights[link.to] - weights[link.from]);
      }
    }
    return currents;
  }
}
