#pragma once

#include "output/vtu_series.h"

#include <functional>

namespace boltzsweep
{
  // A function that is bilinear in each cell of a Cartesian plane, by its value at a corner of a
  // cell. Bit 0 of `corner` marks the right end, and bit 1 the top.
  using CornerValues =
      std::function<double(std::size_t column, std::size_t row, unsigned int corner)>;

  // A scalar, or a vector with two components.
  struct PlaneField
  {
    std::string name;
    std::vector<CornerValues> components;
  };

  // Write `fields` as the next file of `series`.
  void write_plane_fields(const Vector &x_nodes, const Vector &y_nodes,
                          const std::vector<PlaneField> &fields, const VtuSeries &series,
                          const Vector &times);
}
