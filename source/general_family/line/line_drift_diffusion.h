#pragma once

#include "drift_diffusion/equations.h"
#include "general_family/drift_diffusion_coefficients.h"

namespace boltzsweep::general
{
  // The drift-diffusion equations of a device on one mesh. With phonons, the mobility falls with
  // the field as it does in the uniform crystal.
  class LineDriftDiffusion
  {
  public:
    // `setup` and `curves` must outlive this object and its equations.
    LineDriftDiffusion(const Setup &setup, const Vector &nodes, VelocityCurves &curves,
                       VelocityCurves::Accuracy accuracy);

    // With the contacts' potentials at that time, or at a sweep's bias.
    DriftDiffusionEquations equations(double time, std::optional<double> bias) const;

    // The low-field mobility in thermal units, in each cell.
    Vector free_paths() const;

  private:
    const Setup &setup;
    VelocityCurves::Accuracy accuracy;
    DriftDiffusionEquations common;
  };
}
