#pragma once

#include "general_family/iteration/corrector.h"

namespace boltzsweep::general
{
  // The one that `Solver/Accelerator` names. `problem` must outlive it.
  template <int dim>
  std::unique_ptr<Corrector<dim>> make_corrector(const Problem<dim> &problem,
                                                 const SolverSettings &settings);
}
