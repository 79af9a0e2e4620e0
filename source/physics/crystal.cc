#include "physics/crystal.h"

#include "model/physical_constants.h"

#include <utility>

namespace boltzsweep
{
  Crystal::Crystal(PhononSettings settings, const Device &device)
      : lattice(std::move(settings)),
        temperature(device.temperature),
        thermal_energy(si::boltzmann_constant * temperature),
        thermal_velocity(std::sqrt(thermal_energy / (device.effective_mass * si::electron_mass))),
        states_mass(lattice.density_of_states_mass * si::electron_mass),
        permittivity(device.permittivity * si::vacuum_permittivity),
        mass_density(1e3 * lattice.mass_density),
        band{lattice.nonparabolicity * thermal_energy / si::elementary_charge},
        states_unit(std::pow(states_mass, 1.5) * std::sqrt(thermal_energy) /
                    (2 * M_PI * M_PI * std::pow(si::reduced_planck_constant, 3)))
  {
  }
}
