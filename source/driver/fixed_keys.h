#pragma once

#include "driver/setup.h"

#include <boltzsweep/base/archive.h>

namespace boltzsweep
{
  // Save the keys that a resumed run may not change, or compare them with the saved ones and throw
  // an InputError that names the first to differ.
  void serialize_fixed_keys(const Setup &setup, Archive &archive);
}
