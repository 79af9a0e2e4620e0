#pragma once

#include "general_family/iteration/system.h"
#include "general_family/results/cell_profiles.h"

// The means of f over the cells in space, which are all that a steady plane can tell of it.
namespace boltzsweep::general
{
  // Call visit(cell, quadrant, f, stride) for each of this process's cells. Several threads may
  // call it at once, each with a quadrant of its own.
  template <int dim, typename Visit>
  void visit_means(System<dim> &system, const State &state, const Visit &visit)
  {
    system.watch(state,
                 [&visit](const Means &means)
                 {
                   for (std::size_t lane = 0; lane < n_lanes; ++lane)
                     if (means.cells[lane] != Means::no_cell)
                       visit(means.cells[lane], means.quadrant, means.values + lane, n_lanes);
                 });
  }

  // The values of PhaseSpaceMeans, for the cells of all processes.
  template <int dim>
  Vector phase_space_means(const Problem<dim> &problem, System<dim> &system, const State &state);
}
