#pragma once

#include "calculation/setup.h"

#include <boltzsweep/model/device_definition.h>

namespace boltzsweep
{
  // Give the device its holes, if it has acceptors at any of the `places`.
  void set_up_holes(const DeviceDefinition &device, const std::vector<PhasePoint> &places,
                    Setup &setup);

  // Surface scattering and the quantum correction.
  void set_up_interfaces(const DeviceDefinition &device, Setup &setup);
}
