#pragma once

#include <boltzsweep/model/device.h>
#include <boltzsweep/model/phonons.h>

namespace boltzsweep
{
  /// The constants of a semiconductor. The defaults are silicon's.
  struct Material
  {
    double effective_mass = Device().effective_mass; ///< That conducts, in electron masses.
    double permittivity = Device().permittivity;     ///< Relative.
    double band_states = 2.8e19;         ///< The effective density of states at 300 K, in cm⁻³.
    double electron_affinity = 4.05;     ///< In eV.
    PhononSettings phonons = {};         ///< The band and the lattice, if phonons scatter.
    std::optional<double> band_gap = {}; ///< In eV. Empty: silicon's at the temperature.
    double valence_band_states = 3.1e19; ///< The effective density of states at 300 K, in cm⁻³.
    double lifetime = 1e-5;              ///< Of electrons and holes, in s. Zero: no recombination.
  };
}
