#pragma once

#include <boltzsweep/model/function.h>

namespace boltzsweep
{
  // Shockley, Read and Hall's recombination through traps at mid-gap, in the units of a Model:
  //
  //     R = (n p − n_i²) / (τ (n + p + 2 n_i)).
  struct Recombination
  {
    // R is `capture` times p, less `generation`.
    struct Rate
    {
      double value, capture, generation;
      double by_electrons, by_holes; // its derivatives
    };

    // A negative density is a scheme's undershoot, and counts as none.
    Rate at(double electrons, double holes) const;

    // The electrons of neutral material in equilibrium. Its holes are those of the opposite doping.
    double neutral_density(double net_doping) const;

    double intrinsic_density = 0;
    double inverse_lifetime = 0;
  };

  // The holes of a device with acceptors. They drift and diffuse.
  struct Holes
  {
    Recombination recombination;
    Function diffusivity; // in µm²/ps
  };

  // The mobility of holes in boron-doped silicon in cm²/Vs, for impurities in cm⁻³. This is the fit
  // of Masetti, Severi and Solmi (IEEE Transactions on Electron Devices 30, 1983) at 300 K. The
  // lattice's part falls as the temperature to the power 2.2.
  double measured_hole_mobility(double impurities, double temperature);
}
