#include <boltzsweep/output/output_settings.h>

#include <boltzsweep/input/parameters.h>

namespace boltzsweep
{
  void OutputSettings::declare(Parameters &parameters)
  {
    parameters.add("Output/Directory", directory,
                   "Where the results go, relative to the working directory.");
    parameters.add("Output/Write VTU", writes_vtu, "Whether to write files for ParaView.");
    parameters.add("Output/Phase-space coarsening", coarsening,
                   "A cell of the phase-space VTU files merges this many cells each way. 0: no "
                   "such files, only those of the profiles.",
                   {0, 1e6});
    parameters.add("Output/Snapshot interval", snapshot_interval,
                   "The time between VTU files, from the start. Fixed steps write the first state "
                   "at or after each such time. Empty: only the final state.",
                   Range::positive());
    parameters.add("Output/Checkpoint interval", checkpoint_interval,
                   "The steps, or points of a bias sweep, between checkpoints. 0: only when "
                   "interrupted and at the end.",
                   {0, 1e9});
    parameters.add("Output/Drift-diffusion", compares_with_drift_diffusion,
                   "Whether the tables also hold the drift-diffusion answer, in columns that end "
                   "with _drift_diffusion.");
    parameters.add("Output/Write residuals", writes_residuals,
                   "Whether to write the residual of every iteration to residuals.csv.");
    parameters.add("Output/Write weighted norms", writes_weighted_norms,
                   "Whether the history holds the norms, weighted by one over the Maxwellian, of f "
                   "and of its distance from equilibrium.");

    parameters.mark("Output/Directory", KeyRole::same_for_all_cases);
    // These decide what the tables and series hold, which cannot change halfway through them.
    for (const char *key : {"Output/Drift-diffusion", "Output/Write residuals",
                            "Output/Write weighted norms", "Output/Phase-space coarsening"})
      parameters.mark(key, KeyRole::fixed_on_resume);
  }

  void OutputSettings::declare_for_plane(Parameters &parameters)
  {
    declare(parameters);
    const std::string key = "Output/Momentum at";
    parameters.add(
        key, momentum_points,
        "Points in the semiconductor, as x, y; x, y, at which f over the momenta is written.");
    parameters.mark(key, KeyRole::fixed_on_resume);
    parameters.mark(key, KeyRole::same_for_all_cases); // a scan would split it at its semicolons
  }
}
