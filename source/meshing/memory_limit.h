#pragma once

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>

namespace boltzsweep
{
  // Throw an InputError if each of `n_ranks` processes needs more `bytes` than are `usable`.
  // `other_cells` names the mesh's cells but those along x.
  inline void require_memory(const double bytes, const double usable,
                             const std::string &other_cells, const unsigned int n_ranks = 1)
  {
    if (bytes > usable)
      throw InputError("Mesh/X cells", "with " + other_cells + " the run needs about " +
                                           short_text(bytes / 1e9) +
                                           (n_ranks > 1 ? " GB for each rank" : " GB") +
                                           ", but has " + short_text(usable / 1e9) + " GB");
  }
}
