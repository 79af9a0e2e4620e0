#pragma once

#include <boltzsweep/input/parameters.h>
#include <boltzsweep/meshing/mesh_settings.h>
#include <boltzsweep/model/device_settings.h>
#include <boltzsweep/model/model_settings.h>
#include <boltzsweep/output/output_settings.h>
#include <boltzsweep/paper_family/mesh.h> // for those who call `mesh.mesh()`
#include <boltzsweep/solvers/solver_settings.h>
#include <boltzsweep/time_stepping/time_settings.h>

namespace boltzsweep
{
  /// Everything that a parameter file says about one run.
  struct Configuration
  {
    /// The defaults, changed by `assignments` in their order. Throws an InputError.
    explicit Configuration(const std::vector<Assignment> &assignments = {});

    /// Whether an assignment is applied before the others, because it decides which keys there are
    /// or which names their values may use.
    static bool applies_first(const Assignment &assignment);

    /// Whether `device` describes the problem, and not `model`.
    bool is_physical() const { return units == "physical"; }

    /// Whether the problem has two dimensions.
    bool is_plane() const { return dimension == "2"; }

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
    std::string dimension = "1";                        ///< `Dimension`.
    Expression exact_field_y{{"x", "y", "t"}, ""};      ///< The y component of `exact_field`.
    Parameters parameters;                              ///< The keys of all these.
  };
}
