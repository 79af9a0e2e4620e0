#include "drift_diffusion/hole_network.h"

#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <map>

namespace boltzsweep
{
  std::vector<std::vector<unsigned int>> HoleNetwork::floating_regions(const int sign) const
  {
    const auto is_inside = [&](const unsigned int vertex) { return sign * doping[vertex] > 0; };
    boost::disjoint_sets_with_storage<> sets(size());
    for (const Link &link : links)
      if (is_inside(link.from) && is_inside(link.to))
        sets.union_set(link.from, link.to);

    std::map<std::size_t, std::vector<unsigned int>> by_root;
    for (unsigned int vertex = 0; vertex < size(); ++vertex)
      if (is_inside(vertex))
        by_root[sets.find_set(vertex)].push_back(vertex);
    for (const Port &port : ports)
      by_root.erase(sets.find_set(port.vertex));
    std::vector<std::vector<unsigned int>> regions;
    regions.reserve(by_root.size());
    for (auto &[root, vertices] : by_root)
      regions.push_back(std::move(vertices));
    return regions;
  }

  std::vector<unsigned int> HoleNetwork::wells(const Vector &holes) const
  {
    std::vector<unsigned int> densest;
    for (const std::vector<unsigned int> &region : floating_regions(-1))
      densest.push_back(*std::max_element(region.begin(), region.end(),
                                          [&](const unsigned int a, const unsigned int b)
                                          { return holes[a] < holes[b]; }));
    return densest;
  }

  Vector HoleNetwork::hopping_rates(const Vector &potential) const
  {
    Vector sums(size());
    for (const Link &link : links)
    {
      const ScharfetterGummel flow = link.flow(potential, sums);
      sums[link.from] += link.conductance * flow.forward;
      sums[link.to] += link.conductance * flow.backward;
    }
    return sums;
  }

  // Each link's fall counts as far as its holes move the potential, which on a fine mesh they do
  // together with their neighbours. The sum bounds the fall along any path.
  bool HoleNetwork::is_quiet(const Vector &potential, const Vector &holes,
                             const double screening) const
  {
    const double least_size = std::pow(extent / 100, 2);
    double fall = 0;
    for (const auto &[from, to, conductance] : links)
      if (const double least = std::min(holes[from], holes[to]); least > 0)
        fall += std::abs(potential[to] - potential[from] + std::log(holes[to] / holes[from])) *
                std::min(screening * std::max(squared_sizes[from], least_size) * least, 1.);
    constexpr double negligible = 1e-3; // kT
    return fall < negligible;
  }
}
