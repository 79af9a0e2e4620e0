#pragma once

#include "algorithms/continuation.h"
#include "calculation/family.h"
#include "general_family/adaptivity/momentum_choice.h"
#include "general_family/iteration/system.h"

namespace boltzsweep::general
{
  // The earlier points of a sweep from which a plane extrapolates. Each takes much memory.
  constexpr std::size_t points_kept_in_plane = 4;

  // A problem of the general family on one mesh: all that solves it, in either dimension. The
  // classes that derive from this give its first guess, and read its results.
  template <int dim>
  class GeneralCalculation : public Calculation
  {
  public:
    double time() const final { return present->time; }

    RecoveryPolicy recovery() const final { return system.recovery(); }
    bool bounds_solver_error() const final { return system.bounds_error(); }
    void check_steady_state_exists() const final;
    SolveReport solve_steady(std::optional<double> bias) override;
    void start_near(const Calculation &solved) final;
    SchemeTraits begin_steps() final;
    StepTrial try_step(double end, ErrorEstimate estimate) final;
    void accept_step() final;
    void end_steps() final;
    void drop_state() final;
    void rest() final;
    void follow(Calculation &earlier) final;
    DataSamples sample_data() final;

    WarningList &warnings() final { return checks; }

    Record history_columns() const final { return {}; }
    Record carrier_columns() const final;
    Vector charges() const override;
    double bias() const final;
    PhaseSpaceMeans distribution() const final;

    void serialize_solver(Archive &archive) final;
    void serialize_steps(Archive &archive) final { scheme->serialize(archive); }

  protected:
    GeneralCalculation(const Setup &setup, const Grid &grid, const SolverSettings &settings,
                       Family::Purpose purpose);

    void serialize_kinetic_state(Archive &archive) override;

    // The drift-diffusion solution for a sweep's bias, or for the contacts' own at a time.
    virtual Limit drift_diffusion_guess(std::optional<double> bias, double time) const = 0;

    // Turns the flux through a terminal into the user's current.
    double current_unit() const;

    // The flux of electrons into the device through each terminal, less that of the holes.
    Vector terminal_fluxes() const;

    // What is added to each of those to correct it for the mesh, or nothing.
    virtual Vector flux_corrections() const { return {}; }

    // Whether the present state is a steady one that is read as a result.
    bool is_settled = false;

    // An Answer with those currents, but without its profiles and its loss.
    Answer answer_with(Vector currents) const;

    // The columns `mass` and `field_norm`, and the two that follow the currents.
    Record integrals() const;
    Record diagnostics(const StepTrial &last) const;

    Problem<dim> problem;
    mutable System<dim> system; // reading a state without f takes a sweep
    std::optional<State> present;
    WarningList checks;
    Vector snapshot_labels;

  private:
    void inspect_steady_state(const SolveReport &report) final;
    void inspect_step(const SolveReport &report, double length) final;

    State initial_state();
    SolveReport settle_without_contacts();
    double relative_error(const State &error) const;
    Vector electron_fluxes() const;
    void check_contacts();
    void check_holes();

    bool gives_steady_results; // and not only the start of a transient
    Continuation<State> continuation;
    std::optional<State> next;
    std::unique_ptr<Scheme<State>> scheme;
  };
}
