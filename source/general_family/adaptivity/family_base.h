#pragma once

#include "calculation/family.h"
#include "general_family/drift_diffusion_coefficients.h"

namespace boltzsweep::general
{
  // What the families of a line and of a plane have in common.
  class FamilyBase : public Family
  {
  public:
    double comparison_tolerance() const final { return 0.05 * settings.tolerance; }

  protected:
    explicit FamilyBase(const Setup &setup) : setup(setup), settings(setup.mesh), curves(setup) {}

    const Setup &setup;
    const MeshSettings &settings;
    mutable VelocityCurves curves; // a cache
  };
}
