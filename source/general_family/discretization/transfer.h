#pragma once

#include "general_family/discretization/problem.h"

namespace boltzsweep::general
{
  // The outline of a solution of `source`, interpolated on the mesh of `target`.
  template <int dim>
  Outline transfer(const Problem<dim> &source, const State &state, const Problem<dim> &target);
}
