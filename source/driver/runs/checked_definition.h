#pragma once

#include "driver/runs/make_setup.h"

#include <boltzsweep/driver/device_solver.h>

namespace boltzsweep
{
  // What a program states is held to the same limits as the keys. Throws an InputError.
  Statement statement_of(DeviceDefinition device, const Numerics &numerics,
                         const Communicator &ranks);
}
