#include "drift_diffusion/exit_probabilities.h"

#include <cmath>
#include <numeric>

namespace boltzsweep
{
  void ExitProbabilities::solve(const std::size_t n_nodes, const unsigned int new_n_terminals,
                                const std::vector<Link> &links)
  {
    n_terminals = new_n_terminals;
    const auto for_each_hop = [&](const auto &work)
    {
      for (const Link &link : links)
      {
        if (link.from >= n_terminals)
          work(link.from, link.to, link.forward);
        if (link.to >= n_terminals)
          work(link.to, link.from, link.backward);
      }
    };
    if (!system)
    {
      SparseSystem::Pattern pattern;
      for_each_hop([&](const unsigned int from, const unsigned int to, double)
                   { pattern.emplace_back(from, to); });
      system = std::make_unique<SparseSystem>(n_nodes, std::move(pattern));
    }

    system->set_zero();
    Vector totals(n_nodes);
    for_each_hop(
        [&](const unsigned int from, const unsigned int to, const double rate)
        {
          system->add(from, to, -rate);
          totals[from] += rate;
        });
    for (std::size_t node = 0; node < n_nodes; ++node)
      system->add(node, node, totals[node] > 0 ? excess * totals[node] : 1);
    const bool is_regular = system->factorize();

    values.resize(n_nodes * n_terminals);
    for (unsigned int terminal = 0; terminal < n_terminals; ++terminal)
    {
      Vector column(n_nodes);
      column[terminal] = 1;
      if (is_regular)
        column = system->solve(std::move(column));
      for (std::size_t node = 0; node < n_nodes; ++node)
        values[node * n_terminals + terminal] = std::abs(column[node]);
    }

    // The excess takes electrons out of deep wells, so the sums are restored.
    for (auto first = values.begin(); first < values.end(); first += n_terminals)
      if (const double sum = std::accumulate(first, first + n_terminals, 0.); sum > 0)
        for (auto value = first; value < first + n_terminals; ++value)
          *value /= sum;
  }

  // The change of a probability near one has few digits, so it is taken from the others.
  double ExitProbabilities::rise(const std::size_t from, const std::size_t to,
                                 const unsigned int terminal) const
  {
    if (of(from, terminal) <= 0.5)
      return of(to, terminal) - of(from, terminal);
    double sum = 0;
    for (unsigned int other = 0; other < n_terminals; ++other)
      if (other != terminal)
        sum -= of(to, other) - of(from, other);
    return sum;
  }
}
