#pragma once

#include <boltzsweep/base/communicator.h>
#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/driver/configuration.h>
#include <boltzsweep/model/device_definition.h>
#include <boltzsweep/output/log.h>
#include <boltzsweep/output/phase_space_means.h>
#include <boltzsweep/output/record.h>
#include <boltzsweep/solvers/status.h>

namespace boltzsweep
{
  struct Computation;

  /// How finely a device is solved.
  struct Numerics
  {
    /// What a parameter file would give that device. `tolerance` is `Mesh/Tolerance`, and the
    /// solver's follows it.
    explicit Numerics(const DeviceDefinition &device, std::optional<double> tolerance = {});

    MeshSettings mesh;     ///< The solver chooses what this leaves empty.
    SolverSettings solver; ///< The iteration.
  };

  /// Solves a device in memory. It chooses and refines the mesh, and writes no file. A Runtime must
  /// exist for as long as it does (doc/library.md).
  ///
  /// Bad input throws an InputError, here or in the first solve. Several `ranks` may share a device
  /// in two dimensions. They must then make the same calls, and all get the same results.
  class DeviceSolver
  {
  public:
    /// Volts, by the names of terminals.
    using Biases = std::map<std::string, double>;

    /// For the steady states of `device`. Only warnings are printed, unless there is a `log`, which
    /// must outlive the solver.
    explicit DeviceSolver(const DeviceDefinition &device) : DeviceSolver(device, Numerics(device))
    {
    }

    /// The same with other numerics.
    DeviceSolver(const DeviceDefinition &device, const Numerics &numerics, Log *log = nullptr,
                 const Communicator &ranks = {});

    /// For whatever keys describe, be it a transient, a bias sweep or a problem in scaled units.
    explicit DeviceSolver(const Configuration &configuration, Log *log = nullptr,
                          const Communicator &ranks = {});

    ~DeviceSolver();

    /// Solve the problem as it was stated, or go on with it.
    [[nodiscard]] Status solve();

    /// Find the steady state at these biases, starting from the last one. The other terminals keep
    /// their biases. If that fails or throws, the last biases and their results remain.
    [[nodiscard]] Status solve(const Biases &biases);

    /// Do the next part of solve(), which is a time step, a point of a sweep, or a trial mesh.
    [[nodiscard]] Status advance();

    /// Whether advance() has nothing left to do.
    bool is_finished() const;

    /// End solve() after advance() has finished or failed: estimate the errors of the time steps,
    /// and give the warnings.
    Status conclude();

    /// The conventional current into the device at a terminal, in A/cm², or in two dimensions in
    /// A/cm. This and the next three throw a std::logic_error until a solve has succeeded.
    double current(const std::string &terminal) const;

    /// The charge of a terminal, in C/cm², or in two dimensions in C/cm.
    double charge(const std::string &terminal) const;

    /// The rows that `profiles.csv` would hold.
    std::vector<Record> profiles() const;

    /// f. For a steady state in two dimensions, each call costs a sweep.
    PhaseSpaceMeans distribution() const;

    /// What `summary.json` would hold, such as `status`, `current_error` and `warnings`.
    Record summary() const;

  private:
    friend Computation &computation_of(const DeviceSolver &solver);

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
