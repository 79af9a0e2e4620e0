#pragma once

#include "adaptivity/known_errors.h"
#include "algorithms/iteration_progress.h"
#include "driver/runs/solution.h"
#include "driver/runs/work_account.h"
#include "output/archives.h"

namespace boltzsweep
{
  // Decides which solves come next, in time or in the bias, and on which mesh. A
  // DeviceSolver calls advance() until the run is finished. Only a Simulation has it write files.
  class Run
  {
  public:
    virtual ~Run() = default;

    // Take a step. One that fails or is interrupted leaves the run ready to take it again.
    virtual Status advance() = 0;

    virtual bool is_finished() const = 0;

    // Estimate those errors of a finished run that need its whole history. No step may follow.
    virtual Status estimate_errors() { return Status::converged; }

    // What the summary says of the estimated errors.
    virtual Record error_columns() const = 0;

    // What it says of the work, beyond the run's totals.
    virtual Record work_columns() const { return {}; }

    // What it says of the terminals, beyond their currents.
    virtual Record terminal_columns() const;

    // Save or restore all that later steps depend on.
    virtual void serialize(Archive &archive);

    // Delete the numbered files of steps that were taken after the restored ones.
    virtual void remove_later_files() const { calculation().remove_later_snapshots(); }

    // The numbered files of the step that advance() has just taken, if any are due.
    virtual void write_files_of_step() = 0;

    // The VTU files of the last good state, if they are wanted and not yet there.
    virtual void write_snapshot();

    // Write the present profiles as a table.
    void write_profiles(const std::filesystem::path &file) const;

    // The tables that grow with the steps. Only the first rank calls this.
    virtual void write_tables() const;

    // Where the run stands, as in " after t = 1", and what else to try if it fails there.
    virtual std::string place() const = 0;
    virtual std::string remedy() const = 0;

    Calculation &calculation() const { return *solution->calculation; }

    bool has_result() const { return solution && solution->n_steps > 0; }

    const Solution &progress() const { return *solution; }

    const WorkAccount &account() const { return work; }

    bool has_confirmed_profiles() const { return profiles_are_confirmed; }

  protected:
    Run(const Setup &setup, const Family &family, const Grid &grid, Log &log);

    // Start anew on `grid`. Only the account of the work remains.
    virtual void use_grid(const Grid &grid);

    // Refine a device's automatic mesh for its extreme biases, once. Returns false if interrupted.
    bool adapt_grid();

    // `grid`, refined for these biases. Empty if interrupted.
    std::optional<Grid> adapted(const Grid &grid, const std::set<double> &biases);

    // Call `solve`, and account for it. If it does not converge, the solvers forget it, so that a
    // resumed run repeats it in the same way.
    Status attempt(const std::function<StepTrial()> &solve);

    // Save or restore what the solves pass on to each other.
    virtual void serialize_solvers(Archive &archive) { calculation().serialize_solver(archive); }

    // While the result lives, costly solves move the progress bar between these shares of the run.
    std::unique_ptr<IterationProgress> show_progress(double from, double to) const;

    void add_history(const Record &more = {});

    const Setup &setup;
    const Family &family;
    Log &log;
    std::optional<Solution> solution;
    bool profiles_are_confirmed = false; // by finer meshes, in every steady state that was compared
    KnownErrors known_errors;
    WorkAccount work;

  private:
    Backup backup;
    bool is_adapted = false;
  };

  // A steady state, or those of a bias sweep, beginning on `grid`. `start` may be the same device,
  // solved at other biases. Throws an InputError.
  std::unique_ptr<Run> make_steady_run(const Setup &setup, const Family &family, const Grid &grid,
                                       Log &log, const Calculation *start);

  // Steps in time. Throws an InputError.
  std::unique_ptr<Run> make_transient_run(const Setup &setup, const Family &family,
                                          const Grid &grid, Log &log);
}
