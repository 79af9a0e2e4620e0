#pragma once

#include "algorithms/implicit_system.h"

namespace boltzsweep
{
  // What pseudo-time and continuation need beyond the implicit equations.
  template <typename State>
  class SteadySystem : public ImplicitSystem<State>
  {
  public:
    using typename ImplicitSystem<State>::Unknowns;
    using typename ImplicitSystem<State>::Equation;

    // For a caller that has a better way on after a failure than a long recovery.
    virtual SolveReport solve_briefly(const Equation &equation, State &result)
    {
      return this->solve(equation, result);
    }

    // A first guess of the steady state that needs no earlier solution.
    virtual Unknowns cold_start() const = 0;

    // A state from which time steps can start, with the given unknowns.
    virtual State state_from(const Unknowns &unknowns) const = 0;

    // About the time that the system takes to settle.
    virtual double settling_time() const = 0;

    // Whether the solves may stop early where their result is only a guess. That needs a stopping
    // rule that knows the error: a small residual alone can hide a step that went nowhere.
    virtual bool allows_loose_solves() const { return true; }

    // Explain a failure, or reject a steady state that is known to be arbitrary.
    virtual void review_steady_state(const State & /*result*/, SolveReport & /*report*/) const {}

    // Set the bias of the terminal that a sweep varies.
    virtual void set_bias(double bias) = 0;

    // Whether the steady state at one bias is a worse start for another than the cold one.
    virtual bool is_out_of_reach(double /*from*/, double /*to*/) { return false; }

    // The unknowns as one vector, in which continuation extrapolates, and back. Both may depend
    // on the bias that is set.
    virtual Vector pack(const Unknowns &unknowns) const = 0;
    virtual Unknowns unpack(const Vector &vector) const = 0;

    // Factors that make the entries of that vector comparable near `unknowns`.
    virtual Vector weights_near(const Unknowns &unknowns) const = 0;

    // False for an extrapolation that has gone too far, such as to a negative density.
    virtual bool is_plausible(const Unknowns &guess) const = 0;
  };
}
