#pragma once

#include "calculation/family.h"
#include "paper_family/time_stepping/stepper.h"

#include <boltzsweep/paper_family/bias_continuation.h>
#include <boltzsweep/paper_family/snapshots.h>
#include <boltzsweep/paper_family/warnings.h>

namespace boltzsweep
{
  // The paper's model on one mesh. It is the one owner of its Problem: solves move the problem's
  // data in time, and this class moves them back to the time of its state before anyone reads them.
  //
  // paper_calculation.cc solves, and results/paper_results.cc reads the results.
  class PaperCalculation final : public Calculation
  {
  public:
    PaperCalculation(const Setup &setup, const Grid &grid, const SolverSettings &settings,
                     Family::Purpose purpose);

    const Mesh &mesh() const { return problem.mesh(); }
    const State &state() const;

    double time() const override { return state().time; }

    RecoveryPolicy recovery() const override;
    bool bounds_solver_error() const override { return solver.estimates_error(); }
    void check_steady_state_exists() const override;
    SolveReport solve_steady(std::optional<double> bias) override;
    void start_near(const Calculation &solved) override;
    SchemeTraits begin_steps() override;
    StepTrial try_step(double end, ErrorEstimate estimate) override;
    void accept_step() override;
    void end_steps() override { stepper.reset(); }
    void drop_state() override { present.reset(); }
    DataSamples sample_data() override;

    bool shows_coarse_mesh() const override;
    WarningList &warnings() override { return checks; }

    Answer answer() const override;
    Record totals(const StepTrial &last) const override;
    Record history_columns() const override;
    Record exact_errors(double time) const override;
    Record terminal_columns() const override;
    Record mesh_columns() const override;
    Vector charges() const override;
    double bias() const override;
    PhaseSpaceMeans distribution() const override;
    Record errors_against(const Calculation &finer) const override;
    std::string description() const override;

    void write_snapshot(double label) override;
    void remove_later_snapshots() const override { snapshots.remove_later_files(); }
    void serialize_solver(Archive &archive) override;
    void serialize_steps(Archive &archive) override { stepper->serialize(archive); }

  private:
    void inspect_steady_state(const SolveReport &report) override { inspect_step(report, 0); }
    void inspect_step(const SolveReport &report, double length) override;
    void inspect_result(Status status, bool profiles_are_confirmed) override;
    std::vector<Record> kinetic_profiles() const override;
    void serialize_kinetic_state(Archive &archive) override;

    // The problem, with its data at the time of the state. This is done when they are read, and not
    // after each solve, because evaluating a source costs as much as many sweeps.
    const Problem &current_problem() const;

    void set_up_drift_diffusion();
    void check_contact_limit();
    double thermal_current() const;

    mutable Problem problem;
    ImplicitSolver solver;
    BiasContinuation continuation;
    std::optional<State> present;
    std::optional<Unknowns> start; // the solution at another bias
    std::optional<Stepper> stepper;
    Warnings checks;
    Snapshots snapshots;
    std::optional<Problem> finer_problem; // its data are those of the drift-diffusion equations
  };
}
