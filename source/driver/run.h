#pragma once

#include "driver/archives.h"
#include "driver/discrete_model.h"
#include "driver/drift_diffusion_comparison.h"

#include <boltzsweep/driver/warnings.h>
#include <boltzsweep/output/log.h>
#include <boltzsweep/output/snapshots.h>
#include <boltzsweep/time_stepping/time_scheme.h>

namespace boltzsweep
{
  // A calculation that goes on in steps, of time or of bias, and the account that it keeps.
  class Run
  {
  public:
    virtual ~Run() = default;

    // Take a step. One that fails or is interrupted leaves the run ready to take it again.
    virtual Status advance() = 0;

    virtual bool is_finished() const = 0;

    // After a step that was not completed, evaluate the data at the time of the last good state
    // again.
    void rewind_data() { solution->model.problem.set_time(state().time); }

    // Save or restore all that later steps depend on.
    virtual void serialize(Archive &archive);

    // Delete the numbered files of steps that were taken after the restored ones.
    virtual void remove_later_files() const { solution->snapshots.remove_later_files(); }

    // The VTU files of the last good state, if they are wanted and not yet there.
    virtual void write_snapshot();

    // The tables that grow with the steps.
    virtual void write_tables() const;

    void write_profiles(const std::string &name) const;

    // Also checks the last good state, and gives the warnings.
    virtual Record summary(Status status);

    // What to try after a failure.
    virtual std::string advice(Status status) const = 0;

    const Problem &problem() const { return solution->model.problem; }

    const State &state() const { return solution->state; }

    std::size_t n_steps() const { return steps_taken; }

  protected:
    // All that belongs to one mesh.
    struct Solution
    {
      Solution(const Setup &setup, Mesh mesh);

      DiscreteModel model;
      State state;
      Warnings warnings;
      Snapshots snapshots;
      std::optional<DriftDiffusionComparison> drift_diffusion;
      CsvTable history;
    };

    Run(const Setup &setup, Log &log);

    // Start anew on `mesh`. Only the count of the work done remains.
    virtual void use_mesh(Mesh mesh);

    // Refine a device's automatic mesh for its extreme biases, once. Returns false if interrupted.
    bool adapt_mesh();

    // Count the work of a solve that was not interrupted, and pass its notes on.
    void account_for(const SolveReport &report, double seconds);

    // Add a row for the last good state, which `last` led to.
    void add_history(const Record &more = {});

    Record errors_at(double time) const;

    // The common part of advice().
    std::string describe_failure(Status status, const std::string &place,
                                 const std::string &remedy) const;

    const Setup &setup;
    const Configuration &configuration;
    Log &log;
    std::filesystem::path directory;
    std::unique_ptr<Solution> solution;
    Backup backup;
    StepAttempt last;
    std::size_t steps_taken = 0;

  private:
    Record terminal_currents() const;

    bool is_adapted = false;
    CsvTable residuals;
    double n_sweeps = 0;
    double solve_seconds = 0;
    double sweep_seconds = 0;
  };

  // A steady state, or those of a bias sweep. Throws an InputError.
  std::unique_ptr<Run> make_steady_run(const Setup &setup, Log &log);

  // Steps in time. Throws an InputError.
  std::unique_ptr<Run> make_transient_run(const Setup &setup, Log &log);
}
