#pragma once

#include "calculation/setup.h"

#include <boltzsweep/model/device_definition.h>

namespace boltzsweep
{
  // Give `setup` its scattering and impurities. If the user has given no mobility, `device` gets
  // one that is near theirs; a given one is checked at the `places`. Throws an InputError.
  void set_up_phonons(const DeviceDefinition &definition, const std::vector<PhasePoint> &places,
                      Device &device, Setup &setup);
}
