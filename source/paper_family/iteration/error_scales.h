#pragma once

#include <boltzsweep/paper_family/problem.h>

namespace boltzsweep
{
  // Measures changes of the unknowns against the size of what users read: the density of each
  // cell, however low, the field, and the contact currents.
  class ErrorScales
  {
  public:
    explicit ErrorScales(const Problem &problem) : problem(problem), weights(problem.mesh()) {}

    // Take the sizes from an iterate.
    void set(const Unknowns &unknowns);

    // The largest relative difference.
    double distance(const Unknowns &a, const Unknowns &b) const;

    // The larger change of the two contact currents, relative to the larger current.
    double current_change(const Vector &face_flux, const Vector &change, double tolerance) const;

    // The reciprocal sizes.
    const Unknowns &reciprocals() const { return weights; }

  private:
    const Problem &problem;
    Unknowns weights;
    double largest_density = 0;
  };
}
