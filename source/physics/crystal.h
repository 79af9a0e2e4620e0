#pragma once

#include "physics/band.h"

#include <boltzsweep/model/material.h>

namespace boltzsweep
{
  // A Material at one temperature. The scattering mechanisms and the contacts know it by this
  // alone. Where no unit is named, it is SI's.
  struct Crystal
  {
    Crystal(const Material &material, double temperature);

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

    double thermal_voltage;
    double band_states;       // in cm⁻³
    double electron_affinity; // in eV

    double band_gap;          // in eV
    double intrinsic_density; // in cm⁻³

    // Of a metal that reflects nothing, in A/cm²K². It is the one-way flux of the states over T².
    double richardson_constant;
  };
}
