#pragma once

#include "general_family/discretization/problem.h"

namespace boltzsweep::general
{
  // `values`, of which each of this process's cells has equally many, for all cells of the mesh.
  template <int dim>
  Vector gather_cells(const SpaceMesh<dim> &space, const double *values, std::size_t per_cell);

  // The outline of a solution of `source`, interpolated on the mesh of `target`.
  template <int dim>
  Outline transfer(const Problem<dim> &source, const State &state, const Problem<dim> &target);
}
