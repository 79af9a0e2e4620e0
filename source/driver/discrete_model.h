#pragma once

#include "driver/setup.h"

#include <boltzsweep/time_stepping/bias_continuation.h>

namespace boltzsweep
{
  // A setup on one mesh, with its solver.
  struct DiscreteModel
  {
    // The solver's tolerance is at least `least_tolerance`.
    DiscreteModel(const Setup &setup, Mesh mesh, double least_tolerance = 0);

    // The steady state at `bias`, or with the model's own potentials. It replaces `state`, which
    // starts as the initial one and is unchanged after a failure.
    SolveReport solve_steady(std::optional<double> bias, State &state);

    // Save or restore what one solve passes on to the next.
    void serialize(Archive &archive, const std::string &group);

    Problem problem;
    ImplicitSolver solver;
    BiasContinuation continuation;
  };
}
