#pragma once

#include "drift_diffusion/network_solver.h"
#include "general_family/plane/finite_volumes.h"

namespace boltzsweep::general
{
  // The drift-diffusion and Poisson equations in two dimensions, with oxides and gates. They are
  // solved whole on each process, by Scharfetter and Gummel's finite volumes around the vertices of
  // a SpaceMesh. With phonons, the mobility along each axis falls with the field along it.
  class PlaneDriftDiffusion
  {
  public:
    struct Solution : NetworkState
    {
      // The conventional current into the device by terminal, with the displacement current. Its
      // unit is that of ∫ v f dv times a length, so it is ε times the rate at which charge enters.
      Vector currents;
    };

    // `setup` and `curves` must outlive this object.
    PlaneDriftDiffusion(const Setup &setup, const std::array<Vector, 2> &nodes,
                        VelocityCurves &curves, VelocityCurves::Accuracy accuracy,
                        bool has_early_poisson = false);

    // Whether these equations are the model's limit: a contact injects electrons, and there is
    // neither a source nor a prescribed field. Otherwise there is only a neutral_state().
    static bool applies_to(const Setup &setup);

    // The steady state at time zero, or at a sweep's bias. Empty if Newton's method fails. A
    // solution on the same nodes that is `near` saves time.
    std::optional<Solution> steady_state(std::optional<double> bias, const Solution *near = nullptr,
                                         double tolerance = NetworkSolver::full_tolerance) const;

    // The same for the contacts' biases at `time`.
    std::optional<Solution> steady_state_at(double time, const Solution *near) const;

    // A solution of the same device on another mesh, interpolated to this one.
    Solution transferred(const PlaneDriftDiffusion &other, const Solution &solution) const;

    // Values at the vertices, interpolated to those of another mesh.
    Vector at_vertices(const SpaceMesh<2> &other, const Vector &values) const;

    // In the user's units.
    double current_unit() const;
    Vector charges(const Solution &solution) const;

    // The state without space charge, from which a transient starts.
    Solution neutral_state(std::optional<double> bias) const;

    // An implicit step, in which ∂t of a value is `rate` times its excess over `history`. Empty if
    // Newton's method, which starts from `guess` and keeps its quantum potential, fails.
    std::optional<Solution> step(double time, double rate, const Solution &history,
                                 const Solution &guess) const;

    // In the model's units, and interpolated in the logarithm.
    double density_at(const Solution &solution, double x, double y) const;

    // Interpolate values at the vertices, such as the potential. The point may lie in an oxide.
    double value_at(const Vector &values, double x, double y) const;

    // The mean of ∫ v f dv over each cell, for a solution at `time`.
    std::vector<std::array<double, 2>> cell_fluxes(const Solution &solution, double time) const;

    // What surface scattering must add to the reciprocal of each cell's free path in a kinetic
    // solve.
    Vector surface_rates(const Solution &solution) const;

    // The low-field mobility in thermal units.
    double free_path(double x, double y) const;

    const SpaceMesh<2> &mesh() const { return space; }

    const FiniteVolumes &finite_volumes() const { return volumes; }

  private:
    Vector applied_potentials(double time, std::optional<double> bias) const;
    std::optional<Solution> steady_state(const Vector &applied, const Solution *near,
                                         double tolerance) const;
    double logarithmic_at(const Vector &values, double x, double y) const;
    std::optional<FiniteVolumes> changed_volumes(double time) const;
    std::size_t cell_at(double x, double y) const;

    const Setup &setup;
    VelocityCurves &curves;
    VelocityCurves::Accuracy accuracy;
    SpaceMesh<2> space;
    FiniteVolumes volumes;
  };
}
