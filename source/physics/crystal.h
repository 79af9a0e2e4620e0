#pragma once

#include "physics/band.h"

#include <boltzsweep/model/device.h>
#include <boltzsweep/model/phonons.h>

namespace boltzsweep
{
  // A semiconductor at one temperature: all that its scattering mechanisms depend on. The members
  // that are not settings are in SI units.
  struct Crystal
  {
    // Only the device's mass, permittivity and temperature count.
    Crystal(PhononSettings settings, const Device &device);

    // The states of one valley and one spin at an `energy` in J, for each J and m³.
    double states(const double energy) const
    {
      return states_unit * band.states(energy / thermal_energy);
    }

    PhononSettings lattice; // in the units of its keys
    double temperature;
    double thermal_energy;   // kT
    double thermal_velocity; // √(kT/m), with the mass that conducts
    double states_mass;
    double permittivity;
    double mass_density;
    KaneBand band;
    double states_unit; // the unit of KaneBand::states()
  };
}
