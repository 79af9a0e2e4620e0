#include <boltzsweep/paper_family/bias_continuation.h>

#include "algorithms/continuation.h"
#include "paper_family/time_stepping/paper_system.h"

namespace boltzsweep
{
  struct BiasContinuation::Implementation
  {
    PaperSystem system;
    Continuation<State> continuation;
  };

  BiasContinuation::BiasContinuation(ImplicitSolver &solver, const double built_in_potential)
      : implementation(
            new Implementation{PaperSystem(solver, built_in_potential), Continuation<State>()})
  {
  }

  BiasContinuation::BiasContinuation(const BiasContinuation &other)
      : implementation(new Implementation(*other.implementation))
  {
  }

  BiasContinuation::~BiasContinuation() = default;

  SolveReport BiasContinuation::solve(const double bias, State &state)
  {
    return implementation->continuation.solve(implementation->system, bias, state);
  }

  void BiasContinuation::serialize(Archive &archive)
  {
    implementation->continuation.serialize(archive);
  }
}
