#pragma once

#include "driver/runs/make_setup.h"
#include "driver/runs/run.h"

namespace boltzsweep
{
  class DeviceSolver;

  // One problem with all that solves it.
  struct Computation
  {
    // `earlier` may be the solved steady state of the same device at other biases. It must live
    // until this one is solved. Throws an InputError.
    Computation(Setup setup, Log &log, const Computation *earlier = nullptr);
    Computation(const Computation &) = delete; // its parts refer to each other

    Setup setup;
    std::unique_ptr<Family> family;
    std::unique_ptr<Run> run;
    Vector biases_of_mesh;                 // of the contacts, when the mesh was chosen
    Status status = Status::not_converged; // of the last step
    bool is_concluded = false;
  };

  // For the files of a Simulation, which hold more than users can read of the solver.
  Computation &computation_of(const DeviceSolver &solver);
}
