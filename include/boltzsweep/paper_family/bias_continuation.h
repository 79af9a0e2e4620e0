#pragma once

#include <boltzsweep/paper_family/implicit_solver.h>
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
    BiasContinuation(const BiasContinuation &other); ///< Copies the points found so far.
    ~BiasContinuation();

    /// Replace `state` by the steady state at `bias`. Where a solve fails, the increment is halved.
    /// After a failure `state` is unchanged.
    SolveReport solve(double bias, State &state);

    /// Save or restore the earlier points.
    void serialize(Archive &archive);

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
