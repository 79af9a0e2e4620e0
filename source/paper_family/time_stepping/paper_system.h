#pragma once

#include "algorithms/steady_system.h"

#include <boltzsweep/paper_family/implicit_solver.h>

namespace boltzsweep
{
  // The paper's model with its solver, as the algorithms see it. It keeps no state of its own.
  class PaperSystem final : public SteadySystem<State>
  {
  public:
    // A bias makes the right contact's potential the left one's plus `built_in_potential` plus the
    // bias. `solver` must outlive this object.
    explicit PaperSystem(ImplicitSolver &solver, const double built_in_potential = 0)
        : solver(solver),
          built_in_potential(built_in_potential)
    {
    }

    State make_state() const override { return State(solver.problem().mesh()); }
    SolveReport solve(const Equation &equation, State &result) override;
    RecoveryPolicy recovery() const override;

    Unknowns cold_start() const override;
    State state_from(const Unknowns &unknowns) const override;
    double settling_time() const override;
    bool allows_loose_solves() const override { return solver.estimates_error(); }
    void review_steady_state(const State &result, SolveReport &report) const override;

    void set_bias(double bias) override;
    Vector pack(const Unknowns &unknowns) const override;
    Unknowns unpack(const Vector &vector) const override;
    Vector weights_near(const Unknowns &unknowns) const override;
    bool is_plausible(const Unknowns &guess) const override;

  private:
    ImplicitSolver &solver;
    double built_in_potential;
  };
}
