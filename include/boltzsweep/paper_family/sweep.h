#pragma once

#include <boltzsweep/paper_family/transport.h>

#include <memory>

namespace boltzsweep
{
  /// The default Transport. It solves one cell after another in the direction of the flow, with
  /// vector instructions and without a matrix, and its solve() allocates no memory. `problem` must
  /// outlive it.
  std::unique_ptr<Transport> make_sweep(const Problem &problem);
}
