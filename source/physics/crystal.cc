#include "physics/crystal.h"

#include "model/physical_constants.h"

namespace boltzsweep
{
  namespace
  {
    // Varshni's law, with the constants of the TCAD code Genius.
    double silicon_band_gap(const double temperature)
    {
      return 1.16964 - 4.73e-4 * temperature * temperature / (temperature + 636);
    }
  }

  Crystal::Crystal(const Material &material, const double temperature)
      : lattice(material.phonons),
        temperature(temperature),
        thermal_energy(si::boltzmann_constant * temperature),
        thermal_velocity(std::sqrt(thermal_energy / (material.effective_mass * si::electron_mass))),
        states_mass(lattice.density_of_states_mass * si::electron_mass),
        permittivity(material.permittivity * si::vacuum_permittivity),
        mass_density(1e3 * lattice.mass_density),
        band{lattice.nonparabolicity * thermal_energy / si::elementary_charge},
        states_unit(std::pow(states_mass, 1.5) * std::sqrt(thermal_energy) /
                    (2 * M_PI * M_PI * std::pow(si::reduced_planck_constant, 3))),
        thermal_voltage(thermal_energy / si::elementary_charge),
        band_states(material.band_states * std::pow(temperature / si::room_temperature, 1.5)),
        electron_affinity(material.electron_affinity),
        band_gap(material.band_gap.value_or(silicon_band_gap(temperature))),
        intrinsic_density(band_states *
                          std::sqrt(material.valence_band_states / material.band_states) *
                          std::exp(-0.5 * band_gap / thermal_voltage)),
        richardson_constant(si::elementary_charge * band_states * one_way_flux * thermal_velocity /
                            (si::centimetre * temperature * temperature))
  {
  }
}
