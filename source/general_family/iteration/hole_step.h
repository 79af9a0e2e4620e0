#pragma once

#include "drift_diffusion/hole_balance.h"
#include "general_family/transport/sweep.h"

namespace boltzsweep::general
{
  // The holes within the kinetic iteration. They are no unknowns of it: before each sweep, their
  // balance is solved for the given potential and electrons. Every process does that for all.
  template <int dim>
  class HoleStep
  {
  public:
    // `problem` must have holes, and must outlive this object.
    explicit HoleStep(const Problem<dim> &problem) : problem(problem), balance(*problem.holes) {}

    // Start a time step, in which ∂t p is `rate` times its excess over `history`.
    void begin_step(double rate, const Vector &history);

    // Start a steady solve, near drift-diffusion's `holes` in its `potential`. The Fermi level of a
    // floating region follows from the recombination of electrons that are far fewer than any sweep
    // resolves. So that level stays drift-diffusion's.
    void begin_steady(const Vector &potential, const Vector &holes);

    // Set the holes and the recombination of `state`, for the `given` unknowns.
    void solve(const Parts<const double> &given, State &state);

    // Set its hole_inflows, for the potential among its corrected unknowns.
    void measure(const double *potential, State &state);

  private:
    const Problem<dim> &problem;
    HoleBalance balance;
    std::vector<unsigned int> wells; // a vertex of each floating region
    Vector levels;                   // of those
  };
}
