#pragma once

#include "calculation/setup.h"

namespace boltzsweep
{
  // Lines for the log that say which doping lies where in a plane. Each begins with a line break.
  // There are none if the device is one region, or has too many to list.
  std::string describe_doping_regions(const Setup &setup);
}
