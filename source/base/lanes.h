#pragma once

#include <cstddef>

namespace boltzsweep
{
  // So many cells are worked on side by side, in the lanes of the processor's vectors.
  constexpr std::size_t n_lanes = 8;
}
