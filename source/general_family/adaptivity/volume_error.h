#pragma once

#include "general_family/plane/plane_drift_diffusion.h"

// Where the error of a drift-diffusion current or charge arises, by the method of dual-weighted
// residuals (Becker and Rannacher, Acta Numerica 10, 2001).
namespace boltzsweep::general
{
  // A steady state on its mesh.
  struct SolvedLimit
  {
    std::shared_ptr<const PlaneDriftDiffusion> equations;
    PlaneDriftDiffusion::Solution solution;
  };

  // What each column (axis 0) or row of cells adds to a goal on the `coarse` mesh, beyond what it
  // adds on the `fine` one, which has these layers cut up. `weights` are the goal's adjoint on the
  // coarse mesh. The oxides' part is shared among all rows, whose number decides that of theirs.
  Vector error_by_layer(const Setup &setup, const SolvedLimit &coarse, const SolvedLimit &fine,
                        const Goal &goal, const NetworkState &weights, unsigned int axis);

  // The derivative of a current by each contact's bias in kT/q, from that current's adjoint.
  Vector current_by_bias(const Setup &setup, const SolvedLimit &limit, const NetworkState &weights);
}
