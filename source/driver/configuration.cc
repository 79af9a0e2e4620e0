#include <boltzsweep/driver/configuration.h>

namespace boltzsweep
{
  Configuration::Configuration(const std::vector<Assignment> &assignments)
  {
    parameters.add_choice("Units", units, {"scaled"}, "The system of units.");
    model.declare(parameters);
    mesh.declare(parameters);
    time.declare(parameters);
    solver.declare(parameters);
    parameters.add("Exact solution/Distribution", exact_distribution,
                   "If given, the summary holds f's relative error as distribution_error.");
    parameters.add("Exact solution/Field", exact_field,
                   "If given, the summary holds the field's relative error as field_error.");
    parameters.add("Refinement/Levels", refinement_levels,
                   "Makes the run a refinement study. Level L has 2^L times the cells in x and in "
                   "v, and steps that many times shorter. Errors are against the exact solution, "
                   "or else the last level.",
                   {0, 16});
    parameters.add("Output/Directory", output.directory,
                   "Where the results go, relative to the working directory.");
    parameters.add("Output/Write VTU", output.writes_vtu, "Whether to write files for ParaView.");
    parameters.add("Output/Phase-space coarsening", output.coarsening,
                   "A cell of the phase-space VTU files merges this many cells each way. 0: no "
                   "such files, only those of the profiles.",
                   {0, 1e6});
    parameters.add(
        "Output/Snapshot interval", output.snapshot_interval,
        "The time between VTU files, from the start. Fixed steps write the first state at or "
        "after each such time. Empty: only the final state.",
        Range::positive());
    parameters.add("Output/Write residuals", output.writes_residuals,
                   "Whether to write the residual of every iteration to residuals.csv.");
    parameters.add(
        "Output/Write weighted norms", output.writes_weighted_norms,
        "Whether the history holds the norms, weighted by one over the Maxwellian, of f and "
        "of its distance from equilibrium.");

    for (const Assignment &assignment : assignments)
      parameters.apply(assignment);
  }
}
