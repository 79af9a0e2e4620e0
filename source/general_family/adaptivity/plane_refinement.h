#pragma once

#include "calculation/family.h"

// The meshes that surround a plane's own.
namespace boltzsweep::general
{
  // Those from which its error is estimated.
  std::vector<Family::Comparison> plane_comparisons(const Setup &setup, const Grid &grid);

  // One that should bring `error` within the tolerance, or else `grid` itself.
  Grid refined_plane(const Setup &setup, const Grid &grid, const MeshError &error);
}
