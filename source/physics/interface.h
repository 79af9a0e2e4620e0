#pragma once

#include "physics/crystal.h"

// What an oxide's interface does to the electrons beside it.
namespace boltzsweep
{
  // Surface phonons and roughness at one place, by the model of Lombardi, Manzini, Saporito and
  // Vanzi (IEEE Transactions on Computer-Aided Design 7, 1988). In the field E across the
  // interface, they add this to the reciprocal of the bulk's mobility:
  //
  //     1 / (B/E + C N^(1/8) / (T E^(1/3))) + E²/δ.
  class SurfaceScattering
  {
  public:
    // The `impurities` N are in cm⁻³.
    SurfaceScattering(const Crystal &crystal, double impurities);

    // What they add to the reciprocal of the free path, for a field in kT/q for each µm.
    double rate(double field) const;

  private:
    double field_unit, mobility_unit; // in V/cm and cm²/Vs
    double of_impurities;             // C N^(1/8) / T
  };

  // The constant b of the quantum potential Λ = −b ∇²√n/√n, in µm² if Λ is in kT (Ancona and
  // Tiersten, Physical Review B 35, 1987).
  double density_gradient_constant(const Crystal &crystal);
}
