#pragma once

#include <boltzsweep/base/linear.h>

#include <array>

namespace boltzsweep
{
  // The steady numbers x of particles that hop between the nodes of a graph:
  //
  //     (sink_i + Σ rate_ij) x_i − Σ rate_ji x_j = source_i.
  //
  // A well behind high barriers loses 10⁻¹⁸ or less of what hops about inside it, so the usual
  // elimination finds its last pivot as round-off. That of Grassmann, Taksar and Heyman (Operations
  // Research 33, 1985) takes each pivot as the sum of what leaves the node. It never subtracts, so
  // every x has its full relative accuracy. No library that we use has it.
  class HoppingSystem
  {
  public:
    using Edge = std::array<unsigned int, 2>;

    // The nodes are eliminated in the `order` of their places, whose edges should be short.
    HoppingSystem(std::vector<unsigned int> order, const std::vector<Edge> &edges);

    void set_zero();

    void add_hop(const unsigned int from, const unsigned int to, const double rate)
    {
      rates[index(places[from], places[to])] += rate;
    }

    // Uses up the rates. A node that nothing can leave gets zero.
    Vector solve(const Vector &sinks, const Vector &sources);

  private:
    std::size_t index(const std::size_t from, const std::size_t to) const
    {
      return from * (2 * reach + 1) + reach + to - from;
    }

    std::vector<unsigned int> places; // by node
    std::size_t reach = 0;
    Vector rates; // a band of them
  };
}
