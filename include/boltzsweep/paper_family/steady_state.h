#pragma once

#include <boltzsweep/paper_family/implicit_solver.h>

namespace boltzsweep
{
  /// Throw an InputError if the problem's present data plainly have no steady state, or many.
  void check_steady_state_exists(const Problem &problem);

  /// A first guess of the steady state, for when no nearby solution is known. It is the
  /// drift-diffusion solution where there is one, and otherwise the unknowns of `initial`.
  Unknowns cold_start(const ImplicitSolver &solver, const State &initial);

  /// Replace `state` by the steady state of the data at its time, iterating from `guess`. If that
  /// fails and the solver recovers, the steady state is approached through artificial time steps of
  /// growing length, unless `allows_pseudo_time` is false. With periodic ends, the state keeps its
  /// mass. After a failure, `state` is unchanged.
  SolveReport solve_steady_state(ImplicitSolver &solver, const Unknowns &guess, State &state,
                                 bool allows_pseudo_time = true);
}
