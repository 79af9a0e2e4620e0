#pragma once

#include <boltzsweep/paper_family/problem.h>

namespace boltzsweep
{
  /// The L² norm of f − `reference` at `time`, relative to that of `reference`.
  double relative_error(const Mesh &mesh, const Distribution &f, const Function &reference,
                        double time);

  /// The same for the field. It is sampled at the midpoints of the cells, where it is accurate to
  /// second order.
  double relative_error(const Mesh &mesh, const Vector &field, const Function &reference,
                        double time);

  /// The norm of f, and that of its distance f − M ρ from equilibrium, both with the weight 1/M,
  /// where M is the Maxwellian. They are summed in logarithms, because 1/M overflows in the tails.
  std::array<double, 2> weighted_norms(const Problem &problem, const State &state);
}
