#pragma once

#include "calculation/setup.h"

namespace boltzsweep
{
  // Add the contacts of a device to `setup`, each with its place, its terminal and its bias. That
  // of Contact 2's terminal is `second_bias`. A plane must have its ends and oxides. Throws an
  // InputError.
  void lay_out_contacts(const std::vector<ContactSettings> &contacts, const Function &second_bias,
                        Setup &setup);
}
