#pragma once

#include <boltzsweep/base/linear.h>

#include <array>

namespace boltzsweep::general
{
  // In a half of momentum space, a force either speeds the electrons up or slows them down.
  enum Drift
  {
    rising,
    falling
  };

  // One axis of momentum, from zero outward: a triangulation of deal.II with discontinuous linear
  // elements. Their nodes are the Gauss points, so the mass matrix is the diagonal of the
  // `weights`. Momentum space is a product of such axes.
  struct MomentumAxis
  {
    struct Entry
    {
      unsigned int row, column;
      double value;
    };

    // `nodes` are the ends of the cells.
    explicit MomentumAxis(const Vector &nodes);

    Vector positions, weights; // of the points

    // By Drift: the upwind derivative along a unit force, if nothing enters the axis.
    std::array<std::vector<Entry>, 2> derivatives;

    // What the derivative loses at the first two points for a unit that enters at zero momentum.
    std::array<double, 2> entering = {};
  };
}
