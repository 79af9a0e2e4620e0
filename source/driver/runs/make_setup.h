#pragma once

#include "calculation/family.h"

#include <boltzsweep/driver/configuration.h>
#include <boltzsweep/model/device_definition.h>

// These functions throw an InputError.
namespace boltzsweep
{
  // A problem as its user gave it, by keys or in C++.
  struct Statement
  {
    Setup setup; // without all that follows from the device
    std::optional<DeviceDefinition> device = {};
    unsigned int swept_contact = 1;
  };

  // This reads the doping table.
  Statement statement_of(const Configuration &configuration, const Communicator &ranks);

  // Check the device, and convert its units.
  Setup make_setup(const Statement &statement);

  inline Setup make_setup(const Configuration &configuration, const Communicator &ranks = {})
  {
    return make_setup(statement_of(configuration, ranks));
  }

  // The family that serves the physics of `setup`, which must outlive it.
  std::unique_ptr<Family> family_for(const Setup &setup);
}
