#pragma once

// What the solver is measured against. These are compiled for the machine at hand.

#include <boltzsweep/paper_family/transport.h>

namespace boltzsweep
{
  // A plain Q1 sweep that eliminates a 4×4 system in each cell, for a step from `state`.
  class ScalarSweep
  {
  public:
    ScalarSweep(const Problem &problem, double shift, const State &state);

    // Returns the density.
    Profile solve();

  private:
    const Problem &problem;
    double shift;
    Unknowns given;
    Vector old, f; // the Legendre coefficients (1, ξ, η, ξη) of the cells, column by column
  };

  // Do `count` multiply-adds of doubles, as fast as one core can.
  void multiply_and_add(std::size_t count);
}
