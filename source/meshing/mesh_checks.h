#pragma once

#include "meshing/nodes.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/linear.h>
#include <boltzsweep/base/numbers.h>

#include <cmath>
#include <optional>

// These throw an InputError.
namespace boltzsweep
{
  // The value of a key that only a device may leave empty.
  template <typename Number>
  Number needed(const std::optional<Number> &value, const std::string &key)
  {
    if (!value)
      throw InputError(key, "a number is needed; the program chooses one only in physical units");
    return *value;
  }

  inline void check_widths(const Vector &nodes)
  {
    if (nodes.size() < 2)
      throw InputError("Mesh/X cells", "at least one cell is needed");
    for (std::size_t i = 0; i + 1 < nodes.size(); ++i)
      if (const double width = nodes[i + 1] - nodes[i]; !(width > 0 && std::isfinite(width)))
        throw InputError("Mesh/X cells",
                         "the cell at x = " + short_text(nodes[i]) + " has no positive width");
  }

  inline Vector equal_cells(const double first, const double last, const unsigned int count)
  {
    if (!(last > first))
      throw InputError("Mesh/X max", "must be greater than X min, " + short_text(first));
    Vector nodes = uniform_nodes(first, last, count);
    check_widths(nodes);
    return nodes;
  }
}
