#include "driver/runs/summary.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/base/version.h>

#include <boost/algorithm/string/join.hpp>

namespace boltzsweep
{
  Record summary_of(const Setup &setup, const Run &run, const Status status)
  {
    Calculation &calculation = run.calculation();
    const StepTrial &last = run.progress().last;
    Record summary = {{"status", to_string(status)},
                      {"steps", double(run.progress().n_steps)},
                      {"sweeps", run.account().sweeps()},
                      {"final_time", calculation.time()},
                      {"residual", last.report.residual}};
    append(summary, calculation.totals(last));
    append(summary, calculation.exact_errors(calculation.time()));
    append(summary, run.account().seconds());
    append(summary, {{"warnings", boost::join(calculation.warnings().all(), " ")},
                     {"version", version()},
                     {"units", setup.is_device ? "physical" : "scaled"}});
    append(summary, calculation.terminal_columns());
    append(summary, calculation.drift_diffusion_columns());
    append(summary, calculation.mesh_columns());
    append(summary, run.error_columns());
    append(summary, run.work_columns());
    append(summary, run.terminal_columns());
    append(summary, setup.bands);
    return summary;
  }

  std::string advice_for(const Setup &setup, const Run &run, const Status status)
  {
    if (status == Status::interrupted)
      return "Interrupted" + run.place() + ". The same command with --resume goes on from there.";
    const SolveReport &report = run.progress().last.report;
    const std::string what =
        status == Status::diverged ? "diverged"
        : status == Status::falsely_converged
            ? "converged falsely"
            : "did not converge (residual " + short_text(report.residual, 2) + ")";
    return "The solver " + what + run.place() + ". Try " +
           (report.sweeps >= setup.solver.maximum_sweeps ? "a larger Solver/Maximum sweeps, or "
                                                         : "") +
           (run.calculation().bounds_solver_error() ? "a finer mesh"
                                                    : "Solver/Accelerator = moments") +
           ", or " + run.remedy() + ". The last good state is written.";
  }
}
