#pragma once

#include "general_family/iteration/system.h"

#include <boltzsweep/output/record.h>

// Integrals and errors of a plane's state, over all processes and in the model's units.
namespace boltzsweep::general
{
  // `l2_norm_squared`, `kinetic_energy` and `field_energy` of a state that holds f.
  Record norm_and_energies(const Problem<2> &problem, const State &state);

  // `distribution_error` and `field_error`, as far as the setup has an exact solution.
  Record errors_against_exact(const Problem<2> &problem, const State &state, double time);

  // A state with what is needed to read its f.
  struct PlaneSolution
  {
    const Problem<2> &problem;
    System<2> &system;
    const State &state;
  };

  // The same errors against a finer mesh. A steady device gives only the means of f over the cells
  // in space, so both solutions are averaged over the coarser cells.
  Record errors_against_finer(const PlaneSolution &coarse, const PlaneSolution &finer);
}
