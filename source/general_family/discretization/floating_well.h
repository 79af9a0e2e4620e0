#pragma once

#include "general_family/discretization/problem.h"

// Between two high barriers, a dense layer hardly exchanges electrons with the contacts. Their
// number follows from fluxes that are far below the error of any sweep, so the iteration cannot
// find it. A steady solve therefore keeps the number that drift-diffusion gave. Terminals reads
// a current on which that number has little effect.
namespace boltzsweep::general
{
  // The densest cell of such a layer, if there is one. Only a line needs this, since a plane's
  // accelerator finds that number.
  template <int dim>
  std::optional<std::size_t> floating_cell(const Problem<dim> &problem, const double *density);
}
