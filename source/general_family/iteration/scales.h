#pragma once

#include "general_family/discretization/problem.h"

namespace boltzsweep::general
{
  // A cell with less than this density is too empty to matter for currents of about that `flux`.
  template <int dim>
  double vacuum_density(const Problem<dim> &problem, double flux);

  // Below this density a cell's charge does not matter either, so its equation is linear.
  template <int dim>
  double passive_density(const Problem<dim> &problem, double vacuum);

  // Factors that turn a change of each measured unknown into a relative change of what users read:
  // the density of each cell down to `vacuum`, its energy, and the potential. Only the first
  // process measures the potential.
  template <int dim>
  Vector reciprocal_scales(const Problem<dim> &problem, const Vector &unknowns, double vacuum);

  // The largest difference between two vectors of unknowns in any process, in those factors. It is
  // infinite if an entry is not a number.
  double weighted_distance(const Vector &weights, const Vector &a, const Vector &b,
                           const Communicator &ranks);
}
