#pragma once

#include "general_family/discretization/problem.h"

namespace boltzsweep::general
{
  // The outline of a solution of `source`, interpolated on the mesh of `target`.
  template <int dim>
  Outline transfer(const Problem<dim> &source, const Parts<const double> &parts,
                   const Problem<dim> &target);

  // Likewise set the traces and the walls' outflow in `result`. Both must have the same momenta.
  template <int dim>
  void transfer_directions(const Problem<dim> &source, const Parts<const double> &parts,
                           const Problem<dim> &target, const Parts<double> &result);
}
