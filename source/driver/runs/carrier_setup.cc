#include "driver/runs/carrier_setup.h"

#include "model/dopants.h"
#include "model/physical_constants.h"

#include <boltzsweep/base/numbers.h>

namespace boltzsweep
{
  void set_up_holes(const DeviceDefinition &device, const std::vector<PhasePoint> &places,
                    Setup &setup)
  {
    const Function acceptors = device.acceptors.value_or(0.);
    if (std::none_of(places.begin(), places.end(),
                     [&](const PhasePoint &place)
                     { return device.doping.at(place) < 0 || acceptors.at(place) > 0; }))
    {
      if (device.hole_mobility || device.material.band_gap ||
          device.material.lifetime != Material().lifetime ||
          device.material.valence_band_states != Material().valence_band_states)
        setup.warnings["holes"] = "The keys of the holes have no effect, since the device has no "
                                  "acceptors. Any positive Device/Acceptors gives it holes.";
      return;
    }

    const Crystal crystal(device.material, device.temperature);
    constexpr double widest_gap = 200; // in kT; beyond it, squared densities underflow
    if (crystal.band_gap > widest_gap * crystal.thermal_voltage)
      throw InputError(device.material.band_gap ? "Device/Band gap" : "Device/Temperature",
                       "holes need a band gap below 200 kT, which at this temperature is " +
                           short_text(widest_gap * crystal.thermal_voltage) + " eV");

    setup.units.names += "; recombination: cm⁻³/s";
    constexpr auto constant = Function::Time::independent;
    const Function mobility = device.hole_mobility.value_or(
        Function::in_plane([impurities = all_impurities(device.doping, device.acceptors),
                            temperature = device.temperature](const PhasePoint &point)
                           { return measured_hole_mobility(impurities.at(point), temperature); },
                           constant));
    const double by_mobility =
        crystal.thermal_voltage * si::picosecond * std::pow(si::centimetre / si::micrometre, 2);
    const double lifetime = device.material.lifetime / si::picosecond;
    setup.holes = {
        {crystal.intrinsic_density / setup.units.density, lifetime > 0 ? 1 / lifetime : 0},
        Function::in_plane([by_mobility, mobility](const PhasePoint &point)
                           { return by_mobility * mobility.at(point); },
                           constant)};
  }

  void set_up_interfaces(const DeviceDefinition &device, Setup &setup)
  {
    const Crystal crystal(device.material, device.temperature);
    if (device.quantum_correction == QuantumCorrection::density_gradient)
    {
      setup.density_gradient = density_gradient_constant(crystal);
      setup.units.names += "; quantum_potential: eV";
    }
    if (!device.surface_scattering)
      return;
    if (!setup.plane || setup.plane->oxide_thicknesses == std::array<double, 2>())
      setup.warnings["surface"] = "Device/Surface scattering has no effect without an oxide.";
    else
      setup.surface_scattering =
          [crystal, impurities = all_impurities(device.doping, device.acceptors)](
              const PhasePoint &point) { return SurfaceScattering(crystal, impurities.at(point)); };
  }
}
