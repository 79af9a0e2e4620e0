#pragma once

#include "general_family/discretization/problem.h"
#include "general_family/plane/plane_drift_diffusion.h"

#include <deque>
#include <map>

namespace boltzsweep::general
{
  // The drift-diffusion solutions from which the solves of a plane start. All its meshes share
  // them, so they are found on one coarse mesh and interpolated.
  class PlaneGuess
  {
  public:
    // `setup` and `curves` must outlive this object. `nodes` are thinned if they are many.
    PlaneGuess(const Setup &setup, std::array<Vector, 2> nodes, VelocityCurves &curves);

    // At a sweep's bias, or at the contacts' own at time zero.
    const PlaneDriftDiffusion::Solution &solution(std::optional<double> bias);
    Outline outline(const Problem<2> &problem, std::optional<double> bias);

    // The terminals' currents at a sweep's bias. Empty if there is no steady state to start from.
    const Vector &currents(double bias);

    const PlaneDriftDiffusion equations;

  private:
    const Setup &setup;
    std::deque<std::pair<std::optional<double>, PlaneDriftDiffusion::Solution>>
        recent;                              // newest first
    std::map<double, Vector> known_currents; // by bias
    bool is_last_solved = false;
  };
}
