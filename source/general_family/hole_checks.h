#pragma once

#include "general_family/discretization/problem.h"

// What must be said of a device with holes.
namespace boltzsweep::general
{
  // Throw an InputError if a steady run has a region whose carriers nothing that we resolve
  // decides.
  template <int dim>
  void refuse_floating_regions(const Problem<dim> &problem);

  // Whether more holes than electrons cross the junctions, or pass from one contact to another.
  template <int dim>
  bool carries_mainly_holes(const Problem<dim> &problem, const State &state,
                            const Vector &electron_inflows);
}
