#pragma once

#include <boltzsweep/solvers/implicit_solver.h>
#include <boltzsweep/solvers/predictor.h>

namespace boltzsweep
{
  /// Finds the steady states of one bias after another, each from those before it.
  class BiasContinuation
  {
  public:
    /// The right contact's potential is the left one's plus `built_in_potential` plus the bias.
    /// `solver` must outlive this object, which changes its problem.
    BiasContinuation(ImplicitSolver &solver, double built_in_potential);

    /// Replace `state` by the steady state at `bias`. Where a solve fails, the increment is halved.
    /// After a failure `state` is unchanged.
    SolveReport solve(double bias, State &state);

    /// Save or restore the earlier points.
    void serialize(Archive &archive);

  private:
    void set_bias(double bias);
    SolveReport start_cold(double bias, State &state);
    SolveReport step_to(double bias, State &state);
    void record(double bias, const Unknowns &unknowns);

    ImplicitSolver &solver;
    double built_in_potential;
    Vector last; // the unknowns at `last_bias`, or empty
    double last_bias = 0;
    double direction = 1; // the predictor sees this times the bias, which must rise
    Predictor predictor;
  };
}
