#pragma once

#include "calculation/setup.h"

namespace boltzsweep::general
{
  // The ends of an axis, with its junctions and the edges of its contacts between them.
  Vector breaks_of(const Setup::Plane &plane, unsigned int axis);

  // Whether a device, but for its biases, is the same when seen from either end of an axis.
  bool is_symmetric(const Setup &setup, unsigned int axis);
}
