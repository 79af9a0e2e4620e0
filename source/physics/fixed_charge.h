#pragma once

#include <boltzsweep/model/function.h>

namespace boltzsweep
{
  // Charges that neither move nor scatter, beside a device's doping. Both functions take x and y in
  // µm, and count positive elementary charges.
  struct FixedCharge
  {
    Function in_volume = 0.;     // in cm⁻³, in the semiconductor and in the oxides
    Function on_interfaces = 0.; // in cm⁻², where the two meet
  };
}
