#pragma once

#include <boltzsweep/discretization/mesh_settings.h>
#include <boltzsweep/input/parameters.h>
#include <boltzsweep/model/model_settings.h>
#include <boltzsweep/solvers/solver_settings.h>
#include <boltzsweep/time_stepping/time_settings.h>

namespace boltzsweep
{
  /// The section `Output` of a parameter file; Configuration documents the members.
  struct OutputSettings
  {
    std::string directory = "output";        ///< `Directory`.
    bool writes_vtu = true;                  ///< `Write VTU`.
    std::optional<double> snapshot_interval; ///< `Snapshot interval`.
    bool writes_residuals = false;           ///< `Write residuals`.
    bool writes_weighted_norms = false;      ///< `Write weighted norms`.
    unsigned int coarsening = 1;             ///< `Phase-space coarsening`.
  };

  /// Everything that a parameter file says about one run.
  struct Configuration
  {
    /// The defaults, changed by `assignments` in their order. Throws an InputError.
    explicit Configuration(const std::vector<Assignment> &assignments = {});

    std::string units = "scaled";                       ///< `Units`.
    ModelSettings model;                                ///< `Model` and `Boundary`.
    MeshSettings mesh;                                  ///< `Mesh`.
    TimeSettings time;                                  ///< `Time`.
    SolverSettings solver;                              ///< `Solver`.
    OutputSettings output;                              ///< `Output`.
    Expression exact_distribution{{"x", "v", "t"}, ""}; ///< `Exact solution/Distribution`.
    Expression exact_field{{"x", "t"}, ""};             ///< `Exact solution/Field`.
    std::vector<double> refinement_levels;              ///< `Refinement/Levels`.
    Parameters parameters;                              ///< The keys of all these.
  };
}
