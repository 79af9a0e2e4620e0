#pragma once

#include <boltzsweep/base/linear.h>
#include <boltzsweep/model/function.h>

#include <array>

// The lines that the mesh of a rectangle should have. Its lower left corner is the origin.
namespace boltzsweep
{
  // Positions that differ by less than this share of the rectangle's extent are the same.
  constexpr double same_position = 1e-9;

  // The point that lies `along` an axis, and `across` it.
  inline PhasePoint point_on(const unsigned int axis, const double along, const double across)
  {
    return axis == 0 ? PhasePoint{along, across} : PhasePoint{across, along};
  }

  // The inner faces along each axis, in ascending order: those that are `known`, and those across
  // which one of the `data` jumps. A curved or slanted junction gives none.
  std::array<Vector, 2> find_faces(const std::vector<Function> &data,
                                   const std::array<double, 2> &extents,
                                   const std::array<Vector, 2> &known);

  // Ascending positions from zero to `extent`: the ends of `n_pieces` equal pieces, and the middle
  // between each two neighbours among the ascending `faces` and the ends.
  Vector positions_between(const Vector &faces, double extent, unsigned int n_pieces);
}
