#pragma once

#include "calculation/family.h"

#include <boltzsweep/driver/configuration.h>

namespace boltzsweep
{
  // Check a configuration, read its table and convert its units. Throws an InputError.
  Setup make_setup(const Configuration &configuration, const Communicator &ranks = {});

  // The family that serves the physics of `setup`, which must outlive it.
  std::unique_ptr<Family> family_for(const Setup &setup);
}
