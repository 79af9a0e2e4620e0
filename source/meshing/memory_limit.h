#pragma once

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>

#include <algorithm>
#include <vector>

namespace boltzsweep
{
  // The cells of a mesh along one axis of phase space.
  struct CellCount
  {
    std::string name; // as in its key, such as "X cells"
    double count, usual;
  };

  // Throw an InputError if each of `n_ranks` processes needs more `bytes` than are `usable`. It
  // names the count that lies farthest above the usual one.
  inline void require_memory(const double bytes, const double usable, std::vector<CellCount> cells,
                             const unsigned int n_ranks = 1)
  {
    if (bytes <= usable)
      return;
    std::stable_sort(cells.begin(), cells.end(),
                     [](const CellCount &a, const CellCount &b)
                     { return a.count / a.usual > b.count / b.usual; });
    std::string others;
    for (std::size_t k = 1; k < cells.size(); ++k)
      others += (k > 1 ? " and " : "") + exact_text(cells[k].count) + ' ' + cells[k].name;
    throw InputError("Mesh/" + cells.front().name,
                     "with " + others + " the run needs about " + short_text(bytes / 1e9) +
                         (n_ranks > 1 ? " GB for each rank" : " GB") + ", but has " +
                         short_text(usable / 1e9) + " GB");
  }
}
