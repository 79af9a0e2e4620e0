#pragma once

#include <boltzsweep/discretization/problem.h>

namespace boltzsweep
{
  /// The L² norm of f − `reference` at `time`, relative to that of `reference`.
  double relative_error(const Mesh &mesh, const Distribution &f, const Function &reference,
                        double time);

  /// The same for the field, sampled at the cells' midpoints, where it is of second order.
  double relative_error(const Mesh &mesh, const Vector &field, const Function &reference,
                        double time);

  /// The norms with the weight 1/M of f and of its distance f − M ρ from equilibrium. They are
  /// summed in logarithms, because 1/M overflows in the tails.
  std::array<double, 2> weighted_norms(const Problem &problem, const State &state);
}
