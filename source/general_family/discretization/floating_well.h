#pragma once

#include "general_family/discretization/problem.h"

// Between two high barriers, a dense layer hardly exchanges electrons with the contacts. Their
// number follows from fluxes that are far below the error of any sweep, so the iteration cannot
// find it. A steady solve therefore keeps the number that drift-diffusion gave, and the current is
// corrected afterwards.
namespace boltzsweep::general
{
  // The densest cell of such a layer, if there is one. Only a line can have one, as a plane needs a
  // doped contact.
  template <int dim>
  std::optional<std::size_t> floating_cell(const Problem<dim> &problem, const double *density);

  // The flux along x at which the layer would neither fill nor drain.
  double flux_through_well(const Problem<1> &problem, const State &state, std::size_t cell);
}
