#pragma once

#include "drift_diffusion/network.h"

namespace boltzsweep
{
  // Solves Poisson's equation on a Network while the carriers keep their Fermi levels, so that they
  // are exponential in the potential. With the quantum correction it also solves
  //
  //     Λ = −b ∇²√n/√n,      n = 0 on an oxide,
  //
  // for the quantum potential. The ports keep their potentials, and have no Λ.
  class FixedLevelSolver
  {
  public:
    // `network` must outlive this object.
    explicit FixedLevelSolver(const Network &network) : network(network) {}

    // The change of the free potentials that removes the excess `charges`. The carriers of
    // `screening_density` follow it.
    Vector poisson_step(const Vector &screening_density, Vector charges);

    // Each iterates until a step is below `tolerance`, and returns whether it got there. The first
    // holds the quantum potential.
    bool relax_potential(double tolerance, NetworkState &state);
    bool relax_quantum(double tolerance, NetworkState &state);

  private:
    std::optional<Vector> quantum_step(const NetworkState &state, const Vector &logarithms);
    double limited(std::size_t vertex, double step, const NetworkState &state) const;

    const Network &network;
    std::optional<SparseSystem> single, paired; // by the unknowns of a vertex; made when needed
  };
}
