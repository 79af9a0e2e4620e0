#pragma once

#include "calculation/setup.h"

#include <boltzsweep/model/device_definition.h>

namespace boltzsweep
{
  // Give the contacts that are laid out in `setup` their densities, and their potentials at no
  // bias. A plane must have its faces. Throws an InputError.
  void set_contact_potentials(const DeviceDefinition &device, Setup &setup);
}
