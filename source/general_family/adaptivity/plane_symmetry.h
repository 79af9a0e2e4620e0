#pragma once

#include "calculation/setup.h"

namespace boltzsweep::general
{
  // Whether a device, but for its biases, is the same when seen from either end of an axis.
  bool is_symmetric(const Setup &setup, unsigned int axis);
}
