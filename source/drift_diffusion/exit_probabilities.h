#pragma once

#include "linear_algebra/sparse_system.h"

namespace boltzsweep
{
  // Electrons hop between the nodes of a network until a terminal takes them. These are the
  // probabilities w of ending in each terminal, which solve the adjoint of the balance of
  // electrons.
  //
  // If fluxes along the links are conserved, Σ flux (w_to − w_from) is the flux into that terminal.
  // The sum measures it where w changes, which is at the narrowest place on the way. Beside a doped
  // contact, drift and diffusion cancel to more digits than an off-current has.
  class ExitProbabilities
  {
  public:
    // The first nodes are the terminals, whose own rates are not read.
    struct Link
    {
      unsigned int from, to;
      double forward, backward; // the rates of hopping
    };

    // Later calls must have the same nodes and the same ends of the links.
    void solve(std::size_t n_nodes, unsigned int n_terminals, const std::vector<Link> &links);

    double of(const std::size_t node, const unsigned int terminal) const
    {
      return values[node * n_terminals + terminal];
    }

    // w_to − w_from for a terminal. It is accurate where w is near one, too.
    double rise(std::size_t from, std::size_t to, unsigned int terminal) const;

    // The factor on each node's total rate with which a matrix of hops stays regular. A well behind
    // high barriers would make it singular to round-off, and now keeps its electrons instead.
    static constexpr double excess = 1 + 1e-14;

  private:
    std::unique_ptr<SparseSystem> system;
    unsigned int n_terminals = 0;
    Vector values; // by node and terminal
  };
}
