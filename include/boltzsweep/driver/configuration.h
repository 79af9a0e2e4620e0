#pragma once

#include <boltzsweep/discretization/mesh_settings.h>
#include <boltzsweep/input/parameters.h>
#include <boltzsweep/model/device_settings.h>
#include <boltzsweep/model/model_settings.h>
#include <boltzsweep/solvers/solver_settings.h>
#include <boltzsweep/time_stepping/time_settings.h>

namespace boltzsweep
{
  /// The section `Output` of a parameter file; declare() documents the members.
  struct OutputSettings
  {
    std::string directory = "output";           ///< `Directory`.
    bool writes_vtu = true;                     ///< `Write VTU`.
    std::optional<double> snapshot_interval;    ///< `Snapshot interval`.
    bool writes_residuals = false;              ///< `Write residuals`.
    bool writes_weighted_norms = false;         ///< `Write weighted norms`.
    unsigned int coarsening = 1;                ///< `Phase-space coarsening`.
    unsigned int checkpoint_interval = 0;       ///< `Checkpoint interval`.
    bool compares_with_drift_diffusion = false; ///< `Drift-diffusion`.

    /// Bind the members to their keys.
    void declare(Parameters &parameters);
  };

  /// Everything that a parameter file says about one run.
  struct Configuration
  {
    /// The defaults, changed by `assignments` in their order. Throws an InputError.
    explicit Configuration(const std::vector<Assignment> &assignments = {});

    /// Whether `device` describes the problem, and not `model`.
    bool is_physical() const { return units == "physical"; }

    std::string units = "scaled";                       ///< `Units`.
    ModelSettings model;                                ///< `Model` and `Boundary`.
    DeviceSettings device;                              ///< `Device`.
    MeshSettings mesh;                                  ///< `Mesh`.
    TimeSettings time;                                  ///< `Time`.
    std::vector<double> voltages;                       ///< `Bias sweep/Voltages`.
    SolverSettings solver;                              ///< `Solver`.
    OutputSettings output;                              ///< `Output`.
    Expression exact_distribution{{"x", "v", "t"}, ""}; ///< `Exact solution/Distribution`.
    Expression exact_field{{"x", "t"}, ""};             ///< `Exact solution/Field`.
    std::vector<double> refinement_levels;              ///< `Refinement/Levels`.
    Parameters parameters;                              ///< The keys of all these.
  };
}
