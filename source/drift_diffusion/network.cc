#include "drift_diffusion/network.h"

#include "drift_diffusion/scharfetter_gummel.h"

#include <algorithm>

namespace boltzsweep
{
  Network::Network(const std::size_t size, const unsigned int n_terminals, const double screening)
      : n_terminals(n_terminals),
        screening(screening),
        volumes(size),
        donors(size),
        capacitances(size),
        has_free_potential(size),
        has_free_density(size)
  {
  }

  // The mobility answers the field along the link. So the field that confines a channel does not
  // slow the current along it, and an equilibrium stays one.
  Network::Flow Network::flow(const Link &link, const NetworkState &state)
  {
    const double rise = state.driving(link.to) - state.driving(link.from);
    const ScharfetterGummel unit(rise, state.density[link.from], state.density[link.to]);
    const auto [share, slope] = link.mobility.share(std::abs(rise) / link.length, state.potential);
    const double conductance = link.conductance * share;
    return {conductance * unit.flux, conductance * unit.forward, conductance * unit.backward,
            conductance * unit.by_rise,
            link.conductance * unit.flux * slope / std::copysign(link.length, rise)};
  }

  SparseSystem::Pattern Network::neighbours() const
  {
    SparseSystem::Pattern pairs;
    pairs.reserve(2 * links.size() + size());
    for (const Link &link : links)
      pairs.insert(pairs.end(), {{link.from, link.to}, {link.to, link.from}});
    return pairs;
  }

  Vector Network::field_outflows(const Vector &potential) const
  {
    Vector sums(size());
    for (const Link &link : links)
    {
      const double flux = link.capacitance * (potential[link.from] - potential[link.to]);
      sums[link.from] += flux;
      sums[link.to] -= flux;
    }
    return sums;
  }

  Vector Network::excess_charges(const NetworkState &state) const
  {
    Vector charges = field_outflows(state.potential);
    for (std::size_t vertex = 0; vertex < size(); ++vertex)
      charges[vertex] +=
          screening *
          (volumes[vertex] * (state.density[vertex] - (holes ? state.holes[vertex] : 0)) -
           donors[vertex]);
    return charges;
  }

  NetworkState Network::neutral_state(Vector potential) const
  {
    NetworkState state = {std::move(potential), Vector(size()), Vector(holes ? size() : 0),
                          Vector(density_gradient > 0 ? size() : 0)};
    Vector &density = state.density;
    for (std::size_t vertex = 0; vertex < size(); ++vertex)
      if (volumes[vertex] > 0)
      {
        const double doping = donors[vertex] / volumes[vertex];
        density[vertex] = holes ? holes->recombination.neutral_density(doping) : doping;
        if (holes)
          state.holes[vertex] = holes->recombination.neutral_density(-doping);
      }
    for (const Port &port : ports)
      if (!has_free_density[port.vertex])
        density[port.vertex] = port.density;
    if (holes)
    {
      for (const HoleNetwork::Port &port : holes->ports)
        state.holes[port.vertex] = port.density;
      return state;
    }
    const double least =
        std::max(1e-12 * *std::max_element(density.begin(), density.end()), least_density);
    for (std::size_t vertex = 0; vertex < size(); ++vertex)
      if (has_free_density[vertex])
        density[vertex] = std::max(density[vertex], least);
    return state;
  }
}
