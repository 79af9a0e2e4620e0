#include "physics/interface.h"

#include "model/physical_constants.h"

#include <algorithm>

namespace boltzsweep
{
  // The constants are those of the TCAD code Genius, in cm, V and s.
  SurfaceScattering::SurfaceScattering(const Crystal &crystal, const double impurities)
      : field_unit(crystal.thermal_voltage * si::centimetre / si::micrometre),
        mobility_unit(crystal.thermal_velocity / si::centimetre / field_unit)
  {
    constexpr double least_fitted = 1e15; // below it, the power would go on to zero
    of_impurities =
        1.74e5 * std::pow(std::max(impurities, least_fitted), 0.125) / crystal.temperature;
  }

  double SurfaceScattering::rate(const double field) const
  {
    const double across = field_unit * std::abs(field);
    return mobility_unit * (across / (4.75e7 + of_impurities * std::cbrt(across * across)) +
                            across * across / 5.82e14);
  }

  double density_gradient_constant(const Crystal &crystal)
  {
    constexpr double mass = 0.3 * si::electron_mass; // it fits silicon's inversion layers
    return std::pow(si::reduced_planck_constant / si::micrometre, 2) /
           (6 * mass * crystal.thermal_energy);
  }
}
