#pragma once

#include <boltzsweep/model/model.h>
#include <boltzsweep/model/units.h>

namespace boltzsweep
{
  /// A semiconductor between two contacts, at x = 0 and x = `length`. Its functions take x in µm
  /// and t in ps. With a `height` it is a rectangle, and the doping and the mobility take y too.
  struct Device
  {
    double length = 0.6;               ///< In µm.
    Function doping = 1e16;            ///< Of x, in cm⁻³; positive.
    Function mobility = 1000.;         ///< Of x, in cm²/Vs; positive.
    double effective_mass = 0.26;      ///< In electron masses.
    double permittivity = 11.7;        ///< Relative.
    double temperature = 300;          ///< In K.
    Function bias = 1.;                ///< Of t, in V at the right contact.
    std::optional<double> height = {}; ///< In µm; only in two dimensions.

    /// The unit of velocity of model(), 1 µm/ps, in cm/s.
    static constexpr double velocity_unit = 1e8;

    /// (kT/q) ln(N_right/N_left) in V, at which no current flows.
    double built_in_potential() const;

    /// The equation in µm, ps, V and 10¹⁵ cm⁻³. In these units ε = 1, and ω is the collision rate.
    Model model() const;

    /// From the values of model() to cm⁻³, cm⁻², cm/s, K and A/cm².
    Units units() const;
  };
}
