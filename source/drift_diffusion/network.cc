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
  Network::Flow Network::flow(const Link &link, const Vector &potential, const Vector &density)
  {
    const double rise = potential[link.to] - potential[link.from];
    const ScharfetterGummel unit(rise, density[link.from], density[link.to]);
    const auto [share, slope] = link.mobility.share(std::abs(rise) / link.length);
    const double conductance = link.conductance * share;
    return {conductance * unit.flux, conductance * unit.forward, conductance * unit.backward,
            conductance * unit.by_rise,
            link.conductance * unit.flux * slope / std::copysign(link.length, rise)};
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

  Vector Network::excess_charges(const Vector &potential, const Vector &density) const
  {
    Vector charges = field_outflows(potential);
    for (std::size_t vertex = 0; vertex < size(); ++vertex)
      charges[vertex] += screening * (volumes[vertex] * density[vertex] - donors[vertex]);
    return charges;
  }

  Vector Network::neutral_density() const
  {
    Vector density(size());
    for (std::size_t vertex = 0; vertex < size(); ++vertex)
      if (volumes[vertex] > 0)
        density[vertex] = donors[vertex] / volumes[vertex];
    for (const Port &port : ports)
      if (!has_free_density[port.vertex])
        density[port.vertex] = port.density;
    const double least =
        std::max(1e-12 * *std::max_element(density.begin(), density.end()), least_density);
    for (std::size_t vertex = 0; vertex < size(); ++vertex)
      if (has_free_density[vertex])
        density[vertex] = std::max(density[vertex], least);
    return density;
  }
}
