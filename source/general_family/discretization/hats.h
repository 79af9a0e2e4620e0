#pragma once

#include "meshing/nodes.h"

#include <algorithm>

namespace boltzsweep::general
{
  // The hat functions on ascending nodes are each 1 at their own node, 0 at the others and linear
  // in between; the last one stays 1 beyond its node. At any place at most two are not zero.
  struct Hats
  {
    Hats(const Vector &nodes, const double place)
        : first(interval_of(nodes, place)),
          second_share(
              std::clamp((place - nodes[first]) / (nodes[first + 1] - nodes[first]), 0., 1.))
    {
    }

    // The value of the hat number `first` + k, for k = 0 or 1.
    double share(const unsigned int k) const { return k == 0 ? 1 - second_share : second_share; }

    // The sum of the hats with these coefficients.
    double interpolate(const double *coefficients) const
    {
      return coefficients[first] + second_share * (coefficients[first + 1] - coefficients[first]);
    }

    std::size_t first;
    double second_share;
  };
}
