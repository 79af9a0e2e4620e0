// NetworkSolver's equations, Newton's method for them, and their adjoint.

#include "drift_diffusion/network_solver.h"

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    SparseSystem::Pattern linearized_pattern(const Network &network, const int n_unknowns)
    {
      SparseSystem::Pattern pairs = network.neighbours(), pattern;
      pattern.reserve(2 * pairs.capacity() * n_unknowns);
      const auto has_row = [&network](const int vertex, const int unknown) -> bool
      {
        return unknown == 0   ? network.has_free_potential[vertex]
               : unknown == 1 ? network.has_free_density[vertex]
                              : network.holes->is_free[vertex];
      };
      for (int vertex = 0; vertex < int(network.size()); ++vertex)
        for (int row = 0; row < n_unknowns; ++row)
          for (int column = 0; column < n_unknowns && has_row(vertex, row); ++column)
            pattern.emplace_back(n_unknowns * vertex + row, n_unknowns * vertex + column);
      for (const auto &[vertex, other] : pairs)
        for (int row = 0; row < n_unknowns; ++row)
          if (has_row(vertex, row))
          {
            pattern.emplace_back(n_unknowns * vertex + row, n_unknowns * other);
            if (row > 0)
              pattern.emplace_back(n_unknowns * vertex + row, n_unknowns * other + row);
          }
      return pattern;
    }

    // By how much the holes' logarithm would change at a fixed potential, to reach their level.
    double lack_of_holes(const Vector &levels, const NetworkState &state, const std::size_t vertex)
    {
      return levels[vertex] - state.potential[vertex] -
             std::log(std::max(state.holes[vertex], Network::least_density));
    }
  }

  NetworkSolver::Linearized::Linearized(const Network &network, const unsigned int n_unknowns)
      : n_unknowns(n_unknowns),
        matrix(n_unknowns * network.size(), linearized_pattern(network, int(n_unknowns)))
  {
  }

  std::vector<Network::Flow> NetworkSolver::flows(const NetworkState &state) const
  {
    std::vector<Network::Flow> all;
    all.reserve(network.links.size());
    for (const Network::Link &link : network.links)
      all.push_back(Network::flow(link, state));
    return all;
  }

  // The residual of the balance of electrons without their recombination, where the density is
  // free.
  Vector NetworkSolver::losses(const std::vector<Network::Flow> &flows,
                               const NetworkState &state) const
  {
    const Vector &density = state.density;
    Vector sums(network.size());
    for (std::size_t k = 0; k < flows.size(); ++k)
    {
      const Network::Link &link = network.links[k];
      const double flux =
          flows[k].forward * density[link.from] - flows[k].backward * density[link.to];
      sums[link.from] += flux;
      sums[link.to] -= flux;
    }
    for (const Network::Port &port : network.ports)
      sums[port.vertex] += port.exchange * (density[port.vertex] - port.density);
    for (std::size_t vertex = 0; vertex < sums.size(); ++vertex)
      sums[vertex] =
          network.has_free_density[vertex]
              ? sums[vertex] + rate * network.volumes[vertex] * (density[vertex] - history[vertex])
              : 0;
    return sums;
  }

  // The derivative of each of those by its own density, or one where that is not free.
  Vector NetworkSolver::loss_rates(const std::vector<Network::Flow> &flows) const
  {
    Vector sums(network.size());
    for (std::size_t k = 0; k < flows.size(); ++k)
    {
      sums[network.links[k].from] += flows[k].forward;
      sums[network.links[k].to] += flows[k].backward;
    }
    for (const Network::Port &port : network.ports)
      sums[port.vertex] += port.exchange;
    for (std::size_t vertex = 0; vertex < sums.size(); ++vertex)
      sums[vertex] = network.has_free_density[vertex]
                         ? ExitProbabilities::excess * sums[vertex] + rate * network.volumes[vertex]
                         : 1;
    return sums;
  }

  // Those in the present potential, if only the contacts had the Fermi levels of `applied`.
  auto NetworkSolver::hole_levels(const Vector &applied, const NetworkState &state) -> HoleLevels
  {
    if (!network.holes)
      return {};
    Vector holes = state.holes;
    for (std::size_t k = 0; k < applied.size(); ++k)
      holes[network.ports[k].vertex] *=
          std::exp(applied[k] - state.potential[network.ports[k].vertex]);
    hole_balance->settle(state.potential, state.density, holes);
    HoleLevels result = {Vector(holes.size()),
                         rate > 0 ||
                             !network.holes->is_quiet(state.potential, holes, network.screening)};
    for (std::size_t vertex = 0; vertex < holes.size(); ++vertex)
      result.levels[vertex] =
          state.potential[vertex] + std::log(std::max(holes[vertex], Network::least_density));
    return result;
  }

  void NetworkSolver::add_holes(const NetworkState &state, const HoleLevels &holes,
                                Linearized &system) const
  {
    const HoleNetwork &own = *network.holes;
    const bool has_rows = holes.are_unknowns;
    const Vector hopping = has_rows ? own.hopping_rates(state.potential) : Vector();
    const Vector lost =
        has_rows ? hole_balance->losses(state.potential, recombination(state), state.holes)
                 : Vector();
    for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
    {
      const double volume = network.volumes[vertex], n = state.density[vertex],
                   p = state.holes[vertex];
      const bool is_free = own.is_free[vertex];
      const double lack = is_free ? lack_of_holes(holes.levels, state, vertex) : 0;

      // Add that multiple of the holes' relative change to a row.
      const auto add_to = [&](const unsigned int row, const double factor)
      {
        if (!is_free)
          return;
        system.matrix.add(row, has_rows ? system.holes(vertex) : system.potential(vertex),
                          has_rows ? factor : -factor);
        system.right_side[row] -= has_rows ? 0 : factor * lack;
      };
      add_to(system.potential(vertex), -network.screening * volume * p);

      const Recombination::Rate recombined = own.recombination.at(n, p);
      const auto add_recombination = [&](const unsigned int row)
      {
        system.matrix.add(row, system.electrons(vertex), volume * recombined.by_electrons * n);
        add_to(row, volume * recombined.by_holes * p);
      };
      if (network.has_free_density[vertex])
      {
        add_recombination(system.electrons(vertex));
        system.right_side[system.electrons(vertex)] -= volume * recombined.value;
      }
      if (!has_rows)
        continue;
      const unsigned int row = system.holes(vertex);
      const double tether = HoleNetwork::tether * hopping[vertex] * p;
      system.matrix.add(row, row, is_free ? (hopping[vertex] + rate * volume) * p + tether : 1);
      if (!is_free)
        continue;
      add_recombination(row);
      system.matrix.add(row, system.potential(vertex), tether);
      system.right_side[row] = tether * lack - lost[vertex];
    }

    for (std::size_t k = 0; has_rows && k < own.links.size(); ++k)
    {
      const HoleNetwork::Link &link = own.links[k];
      const ScharfetterGummel flow = link.flow(state.potential, state.holes);
      for (const auto &[vertex, other, inward] :
           {std::tuple{link.from, link.to, flow.backward}, {link.to, link.from, flow.forward}})
        if (own.is_free[vertex])
        {
          const unsigned int row = system.holes(vertex);
          system.matrix.add(row, system.holes(other),
                            -link.conductance * inward * state.holes[other]);
          system.matrix.add(row, system.potential(vertex), link.conductance * flow.by_rise);
          system.matrix.add(row, system.potential(other), -link.conductance * flow.by_rise);
        }
    }
  }

  // Returns the factorised equations, or null if they are singular. An interface's scattering is
  // held.
  auto NetworkSolver::linearize(const Vector &applied, const NetworkState &state,
                                const HoleLevels &holes, const bool is_mobility_held)
      -> Linearized *
  {
    std::optional<Linearized> &known = linearized[holes.are_unknowns ? 1 : 0];
    Linearized &system = known ? *known : known.emplace(network, holes.are_unknowns ? 3 : 2);
    SparseSystem &matrix = system.matrix;

    const Vector &density = state.density;
    const std::vector<Network::Flow> all_flows = flows(state);
    const Vector charges = network.excess_charges(state);
    const Vector lost = losses(all_flows, state);
    const Vector rates = loss_rates(all_flows);

    matrix.set_zero();
    system.right_side.assign(system.n_unknowns * network.size(), 0);
    for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
    {
      const unsigned int poisson = system.potential(vertex), balance = system.electrons(vertex);
      matrix.add(poisson, poisson, network.capacitances[vertex]);
      if (network.has_free_potential[vertex])
      {
        matrix.add(poisson, balance, network.screening * network.volumes[vertex] * density[vertex]);
        system.right_side[poisson] = -charges[vertex];
      }
      matrix.add(balance, balance,
                 network.has_free_density[vertex] ? rates[vertex] * density[vertex] : 1);
      system.right_side[balance] = -lost[vertex];
    }
    for (std::size_t k = 0; k < applied.size(); ++k)
    {
      const unsigned int vertex = network.ports[k].vertex;
      system.right_side[system.potential(vertex)] =
          network.capacitances[vertex] * (applied[k] - state.potential[vertex]);
    }
    for (std::size_t k = 0; k < all_flows.size(); ++k)
    {
      const Network::Link &link = network.links[k];
      const Network::Flow &flow = all_flows[k];
      const double by_rise = flow.by_rise + (is_mobility_held ? 0 : flow.by_saturation);
      for (const auto &[own, other, inward] :
           {std::tuple{link.from, link.to, flow.backward}, {link.to, link.from, flow.forward}})
      {
        if (network.has_free_potential[own])
          matrix.add(system.potential(own), system.potential(other), -link.capacitance);
        if (!network.has_free_density[own])
          continue;
        matrix.add(system.electrons(own), system.electrons(other), -inward * density[other]);
        matrix.add(system.electrons(own), system.potential(other), by_rise);
        matrix.add(system.electrons(own), system.potential(own), -by_rise);
      }
    }
    if (network.holes)
      add_holes(state, holes, system);
    return matrix.factorize() ? &system : nullptr;
  }

  // It gives up early, because ramp() can try a smaller increment. Densities count only as
  // far as they move the potential; finish() finds the smaller ones.
  bool NetworkSolver::newton(const Vector &applied, const double tolerance, const Manner manner,
                             NetworkState &state)
  {
    const int most_iterations = manner == Manner::bold ? 12 : 60;
    constexpr double near = 0.1;
    constexpr double diverged = 1e4;
    const HoleLevels holes = hole_levels(applied, state);
    double size = HUGE_VAL;
    for (int iteration = 0; iteration < most_iterations; ++iteration)
    {
      Linearized *system =
          linearize(applied, state, holes, manner == Manner::careful && size > near);
      if (system == nullptr)
        return false;
      const Vector step = system->matrix.solve(system->right_side);
      if (!std::all_of(step.begin(), step.end(), [](const double x) { return std::isfinite(x); }))
        return false;
      size = 0;
      for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
      {
        const double rise = step[system->potential(vertex)];
        const auto change = [&](double &density, const double relative)
        {
          size = std::max(size, std::abs(relative) *
                                    std::min(network.potential_of_charge(vertex, density), 1.));
          density = std::max(density * positive_factor(relative), Network::least_density);
        };
        if (network.has_free_density[vertex])
          change(state.density[vertex], step[system->electrons(vertex)]);
        if (network.holes && network.holes->is_free[vertex])
          change(state.holes[vertex], holes.are_unknowns
                                          ? step[system->holes(vertex)]
                                          : lack_of_holes(holes.levels, state, vertex) - rise);
        size = std::max(size, std::abs(rise));
        state.potential[vertex] += rise;
      }
      if (size < tolerance || size > diverged)
        return size < tolerance;
    }
    return false;
  }

  NetworkState NetworkSolver::adjoint(const NetworkState &state, const Goal &goal)
  {
    Vector applied;
    for (const Network::Port &port : network.ports)
      applied.push_back(state.potential[port.vertex]);
    const HoleLevels holes = hole_levels(applied, state);
    Linearized *system = linearize(applied, state, holes, /*is_mobility_held=*/false);
    if (system == nullptr)
      return {};

    // These weights give the goal too. The exit probabilities already make it blind to the fluxes'
    // change with the densities.
    NetworkState weights = {Vector(network.size()), Vector(network.size()),
                            Vector(state.holes.size())};
    Vector derivative(system->right_side.size());
    const auto add_rise = [&](const auto &link, const double by_rise)
    {
      derivative[system->potential(link.to)] += by_rise;
      derivative[system->potential(link.from)] -= by_rise;
    };
    if (goal.is_charge)
    {
      for (const Network::Port &port : network.ports)
        weights.potential[port.vertex] = port.terminal == goal.terminal ? 1 : 0;
      const Vector by_potential = network.field_outflows(weights.potential);
      for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
      {
        derivative[system->potential(vertex)] = by_potential[vertex];
        derivative[system->electrons(vertex)] = weights.potential[vertex] * network.screening *
                                                network.volumes[vertex] * state.density[vertex];
      }
    }
    else
    {
      exit_probabilities(state);
      for (unsigned int vertex = 0; vertex < network.size(); ++vertex)
        weights.density[vertex] = exits.of(network.node(vertex), goal.terminal);
      for (const Network::Link &link : network.links)
      {
        const Network::Flow flow = Network::flow(link, state);
        add_rise(link,
                 (flow.by_rise + flow.by_saturation) *
                     exits.rise(network.node(link.from), network.node(link.to), goal.terminal));
      }
    }
    if (network.holes && !goal.is_charge)
    {
      const ExitProbabilities &of_holes = hole_balance->exit_probabilities(state.potential);
      for (const HoleNetwork::Link &link : network.holes->links)
        add_rise(link,
                 link.conductance * link.flow(state.potential, state.holes).by_rise *
                     of_holes.rise(network.node(link.from), network.node(link.to), goal.terminal));
      for (unsigned int vertex = 0; vertex < network.size(); ++vertex)
      {
        weights.holes[vertex] = -of_holes.of(network.node(vertex), goal.terminal);
        const double n = state.density[vertex], p = state.holes[vertex];
        const Recombination::Rate recombined = network.holes->recombination.at(n, p);
        const double weight =
            -network.volumes[vertex] * (weights.density[vertex] + weights.holes[vertex]);
        derivative[system->electrons(vertex)] += weight * recombined.by_electrons * n;
        derivative[holes.are_unknowns ? system->holes(vertex) : system->potential(vertex)] +=
            (holes.are_unknowns ? weight : -weight) * recombined.by_holes * p;
      }
    }

    const Vector multipliers = system->matrix.solve_transposed(std::move(derivative));
    for (std::size_t vertex = 0; vertex < network.size(); ++vertex)
    {
      if (network.has_free_potential[vertex])
        weights.potential[vertex] -= multipliers[system->potential(vertex)];
      if (network.has_free_density[vertex])
        weights.density[vertex] += multipliers[system->electrons(vertex)];
      if (holes.are_unknowns && network.holes->is_free[vertex])
        weights.holes[vertex] += multipliers[system->holes(vertex)];
    }
    return weights;
  }
}
