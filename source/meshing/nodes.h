#pragma once

#include <boltzsweep/base/linear.h>

#include <algorithm>

namespace boltzsweep
{
  // The faces of `count` equal cells, with both ends.
  inline Vector uniform_nodes(const double first, const double last, const unsigned int count)
  {
    Vector nodes(count + std::size_t(1), last);
    for (unsigned int i = 0; i < count; ++i)
      nodes[i] = first + (last - first) * i / count;
    return nodes;
  }

  // The cell between ascending `nodes` that holds a place, or else the nearest one.
  inline std::size_t interval_of(const Vector &nodes, const double place)
  {
    return std::upper_bound(nodes.begin() + 1, nodes.end() - 1, place) - nodes.begin() - 1;
  }
}
