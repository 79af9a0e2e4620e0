#pragma once

#include "general_family/discretization/problem.h"

namespace boltzsweep::general
{
  // A cell with less than this density is too empty to matter for any current.
  template <int dim>
  double vacuum_density(const Problem<dim> &problem, const double *density);

  // Below this density a cell's charge is too small to matter, so its equation is linear.
  template <int dim>
  double passive_density(const Problem<dim> &problem, const double *density);

  // Factors that turn a change of each measured unknown into a relative change of what users read:
  // the density of each cell, however low, its energy, and the potential. Only the first process
  // measures the potential.
  template <int dim>
  Vector reciprocal_scales(const Problem<dim> &problem, const Vector &unknowns, double vacuum);

  template <int dim>
  Vector reciprocal_scales(const Problem<dim> &problem, const Vector &unknowns)
  {
    return reciprocal_scales(problem, unknowns,
                             vacuum_density(problem, problem.layout().parts(unknowns).density));
  }

  // The largest difference between two vectors of unknowns in any process, in those factors. It is
  // infinite if an entry is not a number.
  double weighted_distance(const Vector &weights, const Vector &a, const Vector &b,
                           const Communicator &ranks);
}
