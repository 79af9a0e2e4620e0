#pragma once

#include "drift_diffusion/mobility.h"
#include "general_family/bulk/bulk_state.h"

namespace boltzsweep::general
{
  // A crystal's drift velocity and mean energy as functions of the field, in thermal units. They
  // are interpolated between bulk states at fields that double.
  class VelocityCurve final : public Saturation
  {
  public:
    // `free_path` is the low-field mobility in thermal units, which is a length.
    VelocityCurve(const Scattering &scattering, const Impurities &impurities, double free_path,
                  unsigned int n_cells);

    std::array<double, 2> mobility_share(double linear_velocity) const override;

    double mean_energy(double field) const;

  private:
    double free_path;
    Vector log_velocities, log_energies;
  };
}
