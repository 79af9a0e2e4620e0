#pragma once

#include "calculation/setup.h"

#include <boltzsweep/model/device_definition.h>

namespace boltzsweep
{
  // Give `setup`, which has its settings and what a doping table tells, the model and the contacts
  // of a device. Throws an InputError.
  void set_up_device(const DeviceDefinition &definition, unsigned int swept_contact, Setup &setup);
}
