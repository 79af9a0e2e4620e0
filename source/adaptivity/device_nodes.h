#pragma once

#include "calculation/setup.h"

#include <boltzsweep/solvers/drift_diffusion_solution.h>

namespace boltzsweep
{
  // How fine a device's first mesh is.
  struct Fineness
  {
    double share;       // of the length over which the solution changes, that a cell may span
    double growth;      // of the width, from one cell to the next
    double least_cells; // in a device that has no features
  };

  // The steady drift-diffusion solution on some nodes at a bias, or nothing if that fails.
  using DriftDiffusionSolver =
      std::function<std::optional<DriftDiffusionSolution>(const Vector &nodes, double bias)>;

  // The faces along x that the keys give, or else ones that are graded toward the contacts, the
  // junctions and the space charge at the setup's biases. Each abrupt junction lies on a face.
  Vector device_nodes(const Setup &setup, const Fineness &fineness,
                      const DriftDiffusionSolver &solve);
}
