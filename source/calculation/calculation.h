#pragma once

#include "algorithms/step_control.h"
#include "calculation/answer.h"
#include "calculation/grid.h"
#include "calculation/setup.h"
#include "drift_diffusion/comparison.h"

#include <boltzsweep/output/phase_space_means.h>
#include <boltzsweep/output/record.h>
#include <boltzsweep/output/warning_list.h>

#include <memory>

namespace boltzsweep
{
  // What the driver must know of a time scheme.
  struct SchemeTraits
  {
    bool can_estimate_error;
    unsigned int order_of_accuracy;
  };

  // A model on one mesh, with its solver and its present state. This and Family are all that the
  // driver knows of the physics.
  //
  // The state starts as the initial one and is always a good one: a solve that fails or is
  // interrupted leaves it as it was, and so are the data at its time.
  class Calculation
  {
  public:
    virtual ~Calculation() = default;

    const Grid &grid() const { return numbers_of_mesh; }

    virtual double time() const = 0;

    // ---- Solving

    virtual RecoveryPolicy recovery() const = 0;

    // Whether the solver's tolerance bounds the error, and not only a residual.
    virtual bool bounds_solver_error() const = 0;

    // Throw an InputError if the data plainly have no steady state, or many.
    virtual void check_steady_state_exists() const = 0;

    // Go to the steady state at `bias`, or else to that of the model's own potentials.
    virtual SolveReport solve_steady(std::optional<double> bias) = 0;

    // Offer the state of `solved` as a guess for the next steady solve that has no better one. It
    // is the same problem on any mesh, or if it has another Setup, the same device at other biases.
    virtual void start_near(const Calculation &solved) = 0;

    // Make the time scheme, which keeps states of its own until end_steps().
    virtual SchemeTraits begin_steps() = 0;

    // Try a step from the present state to the time `end`. The state changes only in accept_step().
    virtual StepTrial try_step(double end, ErrorEstimate estimate) = 0;

    virtual void accept_step() = 0;

    virtual void end_steps() = 0;

    // Free the state, as a second mesh does once its answer is known. Only a steady solve may
    // follow.
    virtual void drop_state() = 0;

    // Keep the state, but free what only later solves would need.
    virtual void rest() {}

    // Go on with the warnings and the snapshots of an earlier stretch of the same bias sweep.
    virtual void follow(Calculation & /*earlier*/) {}

    // The data that vary in time. Throws an InputError if a sample of them is not admissible.
    virtual DataSamples sample_data() = 0;

    // ---- Accounting for a result

    // Each of these checks the new state for signs of trouble, and brings the drift-diffusion
    // answer up to it, if that is wanted.
    void review_initial_state();
    void review_steady_state(const SolveReport &report);
    void review_step(const SolveReport &report, double length, const SchemeTraits &scheme);

    // Whether the state shows signs of a mesh that is too coarse for its profiles.
    virtual bool shows_coarse_mesh() const = 0;

    // The checks for the end of a run. Signs of a coarse mesh bring no warning if finer meshes have
    // confirmed the profiles.
    void review_result(Status status, bool profiles_are_confirmed);

    // Warn if the electrons are faster than in any crystal.
    void review_velocities();

    virtual WarningList &warnings() = 0;

    // ---- Reading, in the user's units

    virtual Answer answer() const = 0;

    // The columns of the history and of the summary, in the order in which they stand there. `last`
    // is the solve that led to the state.
    virtual Record totals(const StepTrial &last) const = 0;
    virtual Record history_columns() const = 0;         // only in the history
    virtual Record exact_errors(double time) const = 0; // only in the summary
    virtual Record terminal_columns() const = 0;
    virtual Record mesh_columns() const = 0; // only in the summary

    // Each terminal's current of electrons and of holes, if there are holes.
    virtual Record carrier_columns() const { return {}; }

    // The charge of each terminal of a device. A scaled problem has none.
    virtual Vector charges() const = 0;

    // The bias of the terminal that a sweep varies.
    virtual double bias() const = 0;

    // The drift-diffusion currents, if they are wanted.
    Record drift_diffusion_columns() const;

    // The rows of `profiles.csv`.
    std::vector<Record> profiles() const;

    virtual PhaseSpaceMeans distribution() const = 0;

    // `distribution_error` and `field_error` against the same family's solution on a finer mesh.
    virtual Record errors_against(const Calculation &finer) const = 0;

    // Lines for the log on the scales of a device, or none.
    virtual std::string description() const = 0;

    // ---- Files

    // Write the VTU files of the state, unless the last ones have the same `label`, which is the
    // time or the bias.
    virtual void write_snapshot(double label) = 0;

    // Delete the VTU files that came after the restored ones.
    virtual void remove_later_snapshots() const = 0;

    // Save or restore what one solve passes on to the next.
    virtual void serialize_solver(Archive &archive) = 0;

    // Save or restore the rest: the state, the time scheme's, the warnings and the snapshots' list.
    void serialize_state(Archive &archive);
    virtual void serialize_steps(Archive &archive) = 0;

  protected:
    Calculation(const Setup &setup, Grid grid) : setup(setup), numbers_of_mesh(std::move(grid)) {}

    // A steady run cannot have data that vary in time. Throws an InputError.
    void refuse_if_steady(bool data_vary) const;

    // The family's parts of the reviews, of profiles() and of serialize_state().
    virtual void inspect_steady_state(const SolveReport &report) = 0;
    virtual void inspect_step(const SolveReport &report, double length) = 0;
    virtual void inspect_result(Status status, bool profiles_are_confirmed) = 0;
    virtual std::vector<Record> kinetic_profiles() const = 0;
    virtual void serialize_kinetic_state(Archive &archive) = 0;

    const Setup &setup;
    std::unique_ptr<DriftDiffusionComparison> drift_diffusion; // null unless it is wanted

  private:
    Grid numbers_of_mesh;
  };
}
