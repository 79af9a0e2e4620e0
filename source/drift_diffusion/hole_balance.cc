#include "drift_diffusion/hole_balance.h"

#include "drift_diffusion/network.h"

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    std::vector<HoppingSystem::Edge> edges_of(const HoleNetwork &network)
    {
      std::vector<HoppingSystem::Edge> edges;
      for (const HoleNetwork::Link &link : network.links)
        edges.push_back({link.from, link.to});
      return edges;
    }
  }

  HoleBalance::HoleBalance(const HoleNetwork &network)
      : network(network),
        system(network.order, edges_of(network)),
        history(network.size())
  {
  }

  void HoleBalance::set_step(const double new_rate, Vector new_history)
  {
    rate = new_rate;
    history = std::move(new_history);
    history.resize(network.size());
  }

  // To the free vertices, any other one is a sink and a source.
  Vector HoleBalance::solve(const Vector &potential, const std::vector<bool> &is_free,
                            const Vector &holes, Vector sinks, Vector sources)
  {
    system.set_zero();
    for (const HoleNetwork::Link &link : network.links)
    {
      const ScharfetterGummel flow = link.flow(potential, holes);
      for (const auto &[from, to, weight] :
           {std::tuple{link.from, link.to, flow.forward}, {link.to, link.from, flow.backward}})
        if (const double hopping = link.conductance * weight; !is_free[from])
          sources[to] += hopping * holes[from];
        else if (is_free[to])
          system.add_hop(from, to, hopping);
        else
          sinks[from] += hopping;
    }
    return system.solve(sinks, sources);
  }

  // R is not linear in p. Its denominator is first taken from the last pass, which keeps the holes
  // positive. Where they have nearly settled, its tangent is faster.
  void HoleBalance::settle(const Vector &potential, const Vector &electrons, Vector &holes,
                           const std::vector<unsigned int> &held)
  {
    std::vector<bool> is_free = network.is_free, is_near(network.size());
    for (const unsigned int vertex : held)
      is_free[vertex] = false;

    constexpr int most_passes = 40;
    for (int pass = 0; pass < most_passes; ++pass)
    {
      Vector slopes(network.size()), gains(network.size()), sinks = slopes, sources = gains;
      for (std::size_t v = 0; v < network.size(); ++v)
      {
        const Recombination::Rate old = network.recombination.at(electrons[v], holes[v]);
        slopes[v] = is_near[v] ? old.by_holes : old.capture;
        gains[v] = is_near[v] ? old.by_holes * holes[v] - old.value : old.generation;
        sinks[v] = network.volumes[v] * (rate + slopes[v]);
        sources[v] = network.volumes[v] * (rate * history[v] + gains[v]);
      }
      const Vector next = solve(potential, is_free, holes, std::move(sinks), std::move(sources));

      double missed = 0, turnover = 0;
      for (std::size_t v = 0; v < network.size(); ++v)
        if (is_free[v])
        {
          is_near[v] = std::abs(next[v] - holes[v]) < 0.5 * holes[v];

          // A time scheme's history may be negative, and then the holes are too.
          holes[v] = rate > 0 ? next[v] : std::max(next[v], Network::least_density);
          const Recombination::Rate now = network.recombination.at(electrons[v], holes[v]);
          missed += network.volumes[v] *
                    std::abs(now.value - slopes[v] * std::max(next[v], 0.) + gains[v]);
          turnover += network.volumes[v] * (now.value + 2 * now.generation);
        }
      constexpr double tolerance = 1e-5;
      if (missed <= tolerance * turnover)
        break;
    }
  }

  Vector HoleBalance::recombination(const Vector &electrons, const Vector &holes) const
  {
    Vector rates(network.size());
    for (std::size_t v = 0; v < rates.size(); ++v)
      if (network.volumes[v] > 0)
        rates[v] = network.recombination.at(electrons[v], holes[v]).value;
    return rates;
  }

  Vector HoleBalance::losses(const Vector &potential, const Vector &recombination,
                             const Vector &holes) const
  {
    Vector sums(network.size());
    for (const HoleNetwork::Link &link : network.links)
    {
      const double flux = link.conductance * link.flow(potential, holes).flux;
      sums[link.from] += flux;
      sums[link.to] -= flux;
    }
    for (std::size_t v = 0; v < sums.size(); ++v)
      sums[v] += network.volumes[v] * (recombination[v] + rate * (holes[v] - history[v]));
    return sums;
  }

  const ExitProbabilities &HoleBalance::exit_probabilities(const Vector &potential)
  {
    const unsigned int first = network.n_terminals;
    std::vector<ExitProbabilities::Link> links;
    for (const HoleNetwork::Link &link : network.links)
    {
      const ScharfetterGummel flow = link.flow(potential, history);
      links.push_back({first + link.from, first + link.to,
                       network.is_free[link.from] ? link.conductance * flow.forward : 0,
                       network.is_free[link.to] ? link.conductance * flow.backward : 0});
    }
    for (const HoleNetwork::Port &port : network.ports)
      links.push_back({first + port.vertex, port.terminal, 1, 0});
    exits.solve(first + network.size(), network.n_terminals, links);
    return exits;
  }

  Vector HoleBalance::outflows(const Vector &potential, const Vector &recombination,
                               const Vector &holes)
  {
    exit_probabilities(potential);
    const unsigned int first = network.n_terminals;
    Vector sums(network.n_terminals);
    for (const HoleNetwork::Link &link : network.links)
    {
      const double flux = link.conductance * link.flow(potential, holes).flux;
      for (unsigned int terminal = 0; terminal < sums.size(); ++terminal)
        sums[terminal] += flux * exits.rise(first + link.from, first + link.to, terminal);
    }
    for (std::size_t v = 0; v < network.size(); ++v)
      for (unsigned int terminal = 0; terminal < sums.size(); ++terminal)
        sums[terminal] -= exits.of(first + v, terminal) * network.volumes[v] *
                          (recombination[v] + rate * (holes[v] - history[v]));
    return sums;
  }
}
