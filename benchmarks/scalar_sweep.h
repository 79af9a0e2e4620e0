#pragma once

#include <boltzsweep/transport/transport.h>

namespace boltzsweep
{
  // The baseline: a plain Q1 sweep that eliminates a 4×4 system in each cell. `old` and `f` hold
  // the Legendre coefficients (1, ξ, η, ξη) of the cells, column by column. Returns the density.
  Profile scalar_sweep(const Problem &problem, double shift, const Unknowns &given,
                       const Vector &old, Vector &f);
}
