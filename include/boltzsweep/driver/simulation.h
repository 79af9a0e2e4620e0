#pragma once

#include <boltzsweep/driver/configuration.h>
#include <boltzsweep/driver/warnings.h>
#include <boltzsweep/output/log.h>
#include <boltzsweep/output/record.h>
#include <boltzsweep/output/snapshots.h>
#include <boltzsweep/time_stepping/time_integrator.h>

namespace boltzsweep
{
  /// One run, from a configuration to the files of its output directory.
  class Simulation
  {
  public:
    /// Set the run up and check its input; nothing is written. Throws an InputError.
    /// Both arguments must outlive the simulation.
    Simulation(const Configuration &configuration, Log &log);

    /// Run, and write the results or the last good state into the existing output directory.
    Status run();

    /// What `summary.json` holds.
    const Record &summary() const { return results; }

    /// The last good state.
    const State &state() const { return current; }

    /// Its mesh.
    const Mesh &mesh() const { return problem.mesh(); }

  private:
    void check_data_in_time();
    void solve_steady();
    void take_steps();
    void account_for(const StepAttempt &step, double length);
    void add_history(const StepAttempt &step);
    void write_results();
    Record errors_at(double time) const;
    std::string advice() const;

    const Configuration &configuration;
    Log &log;
    std::filesystem::path directory;
    Problem problem;
    ImplicitSolver solver;
    std::optional<TimeIntegrator> integrator;
    State current;
    Snapshots snapshots;
    Warnings warnings;
    CsvTable history, residuals;
    StepAttempt last;
    Record results;
    double n_steps = 0;
    double n_sweeps = 0;
    double solve_seconds = 0;
    double sweep_seconds = 0;
  };
}
