#pragma once

#include <boltzsweep/model/model.h>
#include <boltzsweep/paper_family/state.h>

#include <memory>
#include <optional>

namespace boltzsweep
{
  class PoissonSolver;

  /// A Model on a Mesh. It holds the model's data, such as the doping and the inflow, projected on
  /// the mesh at one time. Data that do not vary in time are evaluated only once.
  class Problem
  {
  public:
    /// The problem at time zero. Throws an InputError if a datum is not admissible.
    Problem(Model model, Mesh mesh);
    ~Problem();

    /// Evaluate the data at `time`.
    void set_time(double time);

    /// Change the contact potentials, as a bias sweep does.
    void set_potentials(const Function &left, const Function &right);

    /// The model, with its coefficients and its data as functions.
    const Model &model() const { return equation; }

    /// The mesh on which the data are projected.
    const Mesh &mesh() const { return grid; }

    /// The time at which the data were last evaluated.
    double time() const { return now; }

    /// The projected Maxwellian M(v), scaled so that its integral over the mesh is one.
    const Profile &maxwellian() const { return equilibrium; }

    /// The value of the projected Maxwellian at v = 0.
    double maxwellian_at_rest() const { return equilibrium[grid.n_v() / 2].at(-1); }

    /// The doping D(x), which is the density of the donors.
    const Profile &doping() const { return donors; }

    /// The collision frequency ω in each column.
    const std::vector<CellCoefficient> &collision_frequency() const { return frequency; }

    /// The distribution that the contacts inject, as a function of v. It is that of the left
    /// contact for v > 0, and that of the right one for v < 0.
    const Profile &contact_inflow() const { return inflow; }

    /// The potential at the left end.
    double left_potential() const { return potentials[0]; }

    /// The rise of the potential from the left end to the right one. It is zero for periodic ends.
    double potential_rise() const { return potentials[1] - potentials[0]; }

    /// The source q(x, v) of electrons, or null if there is none.
    const Distribution *source() const { return source_values ? &*source_values : nullptr; }

    /// The integral of the source over v. It is zero if there is no source.
    const Profile &source_density() const { return source_moment; }

    /// Set `field` to the prescribed field if there is one, and otherwise to the one that Poisson's
    /// equation gives for `density`.
    void compute_field(const Profile &density, Vector &field) const;

    /// Compute PoissonSolver::residual() for the charge that `density` leaves. The result is zero
    /// if the field is prescribed.
    void poisson_residual(const Profile &density, const Vector &field, Vector &at_faces) const;

    /// The potential at the nodes of the mesh, found by integrating `field` from the left end.
    Vector potential(const Vector &field) const;

    /// The flux ∫ |v| f dv that an inflow carries into each half-space.
    std::array<double, 2> entering_fluxes(const Profile &entering) const;

    /// The flux of electrons that `field` pushes out of the mesh through ±v_max. `exit` holds f at
    /// the largest speed, as SweepResult::exit does.
    double loss_flux(const Vector &field, const HalfProfiles &exit) const;

    /// The state that holds the projected initial distribution, with its density, field and fluxes
    /// for the present data.
    State initial_state() const;

    /// Give `state` the problem's time, and compute its density, trace, field and fluxes from its
    /// distribution.
    void complete(State &state) const;

  private:
    enum class Data
    {
      all,
      varying_in_time
    };

    void evaluate(Data which);
    Profile charge_of(const Profile &density) const;

    Model equation;
    Mesh grid;
    double now = 0;
    Profile equilibrium, speed, donors, inflow, source_moment;
    std::vector<CellCoefficient> frequency;
    Vector given_field;
    std::array<double, 2> potentials = {};
    std::optional<Distribution> source_values;
    std::unique_ptr<PoissonSolver> poisson;
  };
}
