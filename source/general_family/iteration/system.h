#pragma once

#include "algorithms/damped_retry.h"
#include "algorithms/steady_system.h"
#include "general_family/iteration/nls_map.h"

#include <boltzsweep/solvers/predictor.h>

namespace boltzsweep::general
{
  // A Problem with its solver, as the time schemes, pseudo-time and continuation see it.
  template <int dim>
  class System final : public SteadySystem<State>
  {
  public:
    // Gives the drift-diffusion solution for a sweep's bias, or for the contacts' own at time zero.
    using Guesser = std::function<Outline(std::optional<double> bias)>;

    // `problem` must outlive the system, which brings it to the time of each solve.
    System(Problem<dim> &problem, const SolverSettings &settings, Guesser guesser);

    State make_state() const override { return problem.make_state(); }
    SolveReport solve(const Equation &equation, State &result) override;
    RecoveryPolicy recovery() const override;

    Vector cold_start() const override;
    State state_from(const Vector &unknowns) const override;
    double settling_time() const override;

    void set_bias(const double new_bias) override { bias = new_bias; }
    Vector pack(const Vector &unknowns) const override;
    Vector unpack(const Vector &vector) const override;
    Vector weights_near(const Vector &unknowns) const override;
    bool is_plausible(const Vector &guess) const override;

    // Let the next cold start set out from this, if given, and not from drift-diffusion.
    void start_near(std::optional<Outline> outline) { better_start = std::move(outline); }

    bool bounds_error() const { return map.corrector->measures_error(); }
    bool allows_loose_solves() const override { return bounds_error(); }

    // Set the fluxes of a state that no solve has made.
    void set_fluxes(State &state);

    // Show the means of a state's f. If it holds none, a sweep rebuilds it.
    void watch(const State &state, const MeansWatcher &watcher);

    // Give back the memory of the accelerator and of the mixing, until the next solve.
    void free_work_space();

    // Save or restore what one solve passes on to the next.
    void serialize(Archive &archive);

  private:
    Stage stage_at(double time);
    const Outline &limit() const;
    bool follows_limit() const;
    void set_contact_potentials(double time, Vector &guess) const;
    SolveReport attempt(const Equation &equation, Vector guess, const DampedRetry::Attempt &how,
                        State &result);
    void set_displacement(const Equation &equation, State &result) const;

    Problem<dim> &problem;
    SolverSettings settings;
    Guesser guesser;
    NlsMap<dim> map;
    std::optional<DampedRetry> retry;
    mutable std::optional<Outline> better_start;
    mutable std::optional<std::pair<std::optional<double>, Outline>> last_limit; // with its bias
    Vector source, inflow;
    std::optional<double> time_of_data;  // of those two
    std::array<Predictor, 2> predictors; // by sequence
    std::optional<double> bias;          // of a sweep
  };
}
