#pragma once

#include "algorithms/damped_retry.h"
#include "algorithms/steady_system.h"
#include "general_family/iteration/nls_map.h"

#include <boltzsweep/solvers/predictor.h>

namespace boltzsweep::general
{
  // The drift-diffusion solution on a problem's mesh.
  struct Limit
  {
    Outline outline;
    double current = 0; // the largest, in any unit

    // Whether it is a steady state on this very mesh. Only then has it the rest, as in a State.
    bool is_solved = false;
    Vector holes = {}, quantum = {}, surface_rates = {};
  };

  // A Problem with its solver, as the time schemes, pseudo-time and continuation see it.
  template <int dim>
  class System final : public SteadySystem<State>
  {
  public:
    // Gives the Limit for a sweep's bias, or for the contacts' own at a time.
    using Guesser = std::function<Limit(std::optional<double> bias, double time)>;

    // `problem` must outlive the system, which brings it to the time of each solve.
    System(Problem<dim> &problem, const SolverSettings &settings, Guesser guesser);

    State make_state() const override { return problem.make_state(); }
    SolveReport solve(const Equation &equation, State &result) override;
    SolveReport solve_briefly(const Equation &equation, State &result) override;
    RecoveryPolicy recovery() const override;

    Vector cold_start() const override;
    State state_from(const Vector &unknowns) const override;
    double settling_time() const override;

    void set_bias(const double new_bias) override { bias = new_bias; }
    Vector pack(const Vector &unknowns) const override;
    Vector unpack(const Vector &vector) const override;
    Vector weights_near(const Vector &unknowns) const override;
    bool is_plausible(const Vector &guess) const override;

    bool is_out_of_reach(double from, double to) override;

    // Let the next cold start set out from that state, as in Calculation::start_near().
    void start_near(const System &other, const State &state);
    void forget_start() { better_start = Vector(); }
    bool starts_from_other_biases() const { return !better_start.empty() && has_other_biases; }

    bool bounds_error() const { return map.corrector->measures_error(); }
    bool allows_loose_solves() const override { return bounds_error(); }

    // The reciprocal_scales() of the unknowns.
    Vector scales_near(const Vector &unknowns) const;

    const Terminals<dim> &terminals() const { return map.terminals; }

    // The same with the exit probabilities of `state`, until the next call.
    const Terminals<dim> &terminals_of(const State &state) const
    {
      map.terminals.follow(state.parts().potential);
      return map.terminals;
    }

    // Bring the problem to the time and the held fields of a state, so that it can be read.
    void return_to(const State &state);

    // Give a state the fields that drift-diffusion has at its time. Returns false if that fails.
    bool set_held_fields(double time, State &state) const;

    // Set the fluxes of a state that no solve has made.
    void set_fluxes(State &state);

    // Show the means of a state's f. If it holds none, a sweep rebuilds it.
    void watch(const State &state, const MeansWatcher &watcher);

    // Give back the memory of the accelerator and of the mixing, until the next solve.
    void free_work_space();

    // Save or restore what one solve passes on to the next.
    void serialize(Archive &archive);

  private:
    struct KnownLimit : Limit
    {
      std::optional<double> bias;
      Vector reference;
      bool has_reference = false;
    };

    Stage stage_at(double time);
    const KnownLimit &limit() const;
    const Vector &reference_density() const;
    bool follows_limit() const;
    void set_contact_potentials(double time, Vector &guess) const;
    SolveReport attempt(const Equation &equation, Vector guess, const DampedRetry::Attempt &how,
                        State &result);
    bool begin_carriers(const Equation &equation, State &result);
    bool set_equilibrium(const Equation &equation, State &result);
    void set_displacement(const Equation &equation, State &result) const;

    Problem<dim> &problem;
    SolverSettings settings;
    Guesser guesser;
    mutable NlsMap<dim> map; // its terminals follow the state that is asked about
    std::optional<DampedRetry> retry;
    mutable Vector better_start;                           // may be empty
    bool has_directions = false, has_other_biases = false; // `better_start` has
    mutable bool is_cold = false; // the next solve starts from cold_start()
    mutable std::optional<KnownLimit> last_limit;
    Vector source, inflow;
    std::optional<double> time_of_data;  // of those two
    std::array<Predictor, 2> predictors; // by sequence
    std::optional<double> bias;          // of a sweep
  };
}
