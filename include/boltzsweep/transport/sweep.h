#pragma once

#include <boltzsweep/transport/transport.h>

#include <memory>

namespace boltzsweep
{
  /// The matrix-free, vectorised sweep from cell to cell with the flow. `problem` must outlive it.
  /// Its solve() allocates nothing.
  std::unique_ptr<Transport> make_sweep(const Problem &problem);
}
