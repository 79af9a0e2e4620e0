#pragma once

#include "drift_diffusion/network.h"

#include <boltzsweep/model/model.h>
#include <boltzsweep/solvers/drift_diffusion_solution.h>

#include <array>

namespace boltzsweep
{
  // The drift-diffusion and Poisson equations on a line, in the units of a Model:
  //
  //     ∂t ρ + ∂x J = 0,     J = D (ρ ∂x Φ/φ − ∂x ρ),     ∂x² Φ = (γ²/β²)(ζ ρ − doping),
  //
  // where φ is the thermal potential. They are solved as a Network.
  struct DriftDiffusionEquations
  {
    struct End
    {
      double potential, density;

      // Empty if the end holds its density. Otherwise it injects this velocity times the difference
      // between its density and the electrons', as a metal does over a barrier.
      std::optional<double> exchange_velocity = std::nullopt;
    };

    const Model &model; // only its constants are used
    Vector nodes;
    Profile doping;
    Vector diffusivities; // D in each cell, at low fields
    std::array<End, 2> ends;

    std::vector<Mobility> mobilities = {}; // by cell, for their saturation; may be empty

    // As in a Network. The doping is then the net one.
    std::shared_ptr<const HoleNetwork> holes = nullptr;
    double density_gradient = 0;

    // The steady state. Empty if Newton's method fails.
    std::optional<DriftDiffusionSolution> steady_state() const;

    // The state without space charge, from which a transient starts.
    DriftDiffusionSolution neutral_state() const;

    // An implicit step, in which ∂t of a value is `rate` times its excess over `history`. Empty if
    // Newton's method, which starts from `guess` and keeps its quantum potential, fails.
    std::optional<DriftDiffusionSolution> step(double rate, const DriftDiffusionSolution &history,
                                               const DriftDiffusionSolution &guess) const;
  };
}
