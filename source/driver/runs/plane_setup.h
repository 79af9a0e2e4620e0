#pragma once

#include "calculation/setup.h"

#include <boltzsweep/driver/configuration.h>

// The geometry of a problem in two dimensions. These functions throw an InputError.
namespace boltzsweep
{
  // Give `setup`, which has its model in scaled units, a plane and its contacts.
  void set_up_scaled_plane(const Configuration &configuration, Setup &setup);

  // Give `setup` the rectangle and the oxides of a device, but not yet the faces.
  void set_up_device_plane(const OxideSettings &oxide, const Device &device, Setup &setup);

  // Find the faces of a device whose contacts are laid out.
  void find_device_faces(const Device &device, Setup &setup);

  // Places that cover a device with faces, and show each of its regions.
  std::vector<PhasePoint> places_in(const Setup::Plane &plane);

  // Add warnings of a device in a plane that is valid, but probably not what was meant.
  void warn_of_likely_slips(Setup &setup);
}
