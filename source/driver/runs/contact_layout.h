#pragma once

#include "calculation/setup.h"

#include <boltzsweep/model/device_definition.h>

namespace boltzsweep
{
  // Add the contacts of a device to `setup`, each with its place, its terminal and its bias. The
  // biases of one terminal must agree at the `times`. A plane must have its ends and oxides. Throws
  // an InputError.
  void lay_out_contacts(const std::vector<DeviceDefinition::Contact> &contacts, const Vector &times,
                        Setup &setup);
}
