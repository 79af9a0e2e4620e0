#pragma once

#include <boltzsweep/base/communicator.h>
#include <boltzsweep/driver/configuration.h>
#include <boltzsweep/output/log.h>
#include <boltzsweep/output/record.h>
#include <boltzsweep/paper_family/snapshots.h>
#include <boltzsweep/paper_family/time_integrator.h>
#include <boltzsweep/paper_family/warnings.h>

namespace boltzsweep
{
  /// One transient, steady state or bias sweep, from a configuration to the files of its output
  /// directory.
  class Simulation
  {
  public:
    /// Set the run up and check its input; nothing is written. Throws an InputError.
    /// Both arguments must outlive the simulation.
    Simulation(const Configuration &configuration, Log &log);

    /// The same for a run that `ranks` share, which needs two dimensions if they are several. Each
    /// of them must make the same calls, and only the first writes to its log. An exception is
    /// thrown on all of them. If one fails where it cannot tell the others, as when it runs out of
    /// memory, it prints the cause and aborts the job.
    Simulation(const Configuration &configuration, Log &log, const Communicator &ranks);
    ~Simulation();

    /// Run, and write the results or the last good state into the existing output directory.
    Status run();

    /// Like run(), but go on from the checkpoint in the output directory. The results of a finished
    /// run are only read. Throws a ResumeError if there is no checkpoint, or if it has another
    /// model or mesh.
    Status resume();

    /// The bytes that the run is estimated to need on its present mesh, for each process.
    double memory_needed() const;

    /// The lines on a device and its present mesh with which the log of a run begins. It is empty
    /// in scaled units.
    std::string description() const;

    /// The names and values that `summary.json` holds.
    const Record &summary() const;

    /// The rows that `profiles.csv` holds: the last good state of any model, in the user's units.
    std::vector<Record> profiles() const;

    /// The last good state. For a device it is in the units of Device::model(). Only the paper's
    /// model has one; with phonons, real contacts or two dimensions this and mesh() throw a
    /// std::logic_error.
    const State &state() const;

    /// The mesh of state(), which the run may have refined.
    const Mesh &mesh() const;

  private:
    friend Record errors_against(const Simulation &run, const Simulation &finer);

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
