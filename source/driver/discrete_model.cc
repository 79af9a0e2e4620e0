#include "driver/discrete_model.h"

#include "driver/archives.h"

#include <boltzsweep/time_stepping/steady_state.h>

namespace boltzsweep
{
  namespace
  {
    SolverSettings loosened(SolverSettings settings, const double least_tolerance)
    {
      if (settings.accelerator == "moments") // only there does the tolerance bound the error
        settings.tolerance = std::max(settings.tolerance, least_tolerance);
      return settings;
    }
  }

  DiscreteModel::DiscreteModel(const Setup &setup, Mesh mesh, const double least_tolerance)
      : problem(setup.configuration.voltages.empty()
                    ? setup.model
                    : setup.at_bias(setup.configuration.voltages.front()),
                std::move(mesh)),
        solver(problem, loosened(setup.configuration.solver, least_tolerance)),
        continuation(solver, setup.built_in_potential)
  {
  }

  SolveReport DiscreteModel::solve_steady(const std::optional<double> bias, State &state)
  {
    return bias ? continuation.solve(*bias, state)
                : solve_steady_state(solver, cold_start(solver, state), state);
  }

  void DiscreteModel::serialize(Archive &archive, const std::string &group)
  {
    GroupArchive inner(archive, group);
    continuation.serialize(inner);
    // Another accelerator, as after a failure, starts without a memory.
    std::string accelerator = solver.settings().accelerator;
    inner.exchange_text("accelerator", accelerator);
    if (accelerator == solver.settings().accelerator)
      solver.serialize(inner);
  }
}
