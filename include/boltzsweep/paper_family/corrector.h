#pragma once

#include <boltzsweep/paper_family/transport.h>

#include <memory>
#include <string>

namespace boltzsweep
{
  /// The equation of one implicit stage of a time step, or of a steady state, in the form that the
  /// sweep and the correctors need. An ImplicitSolver makes it from an ImplicitEquation.
  struct Stage
  {
    StepTerms terms;        ///< What the time step adds to the steady equation.
    Profile source_density; ///< The velocity integral of the weighted source of `terms`.
    double mass = 0;        ///< The mass of the history, which a periodic steady state keeps.

    /// Whether the time derivative is absent.
    bool is_steady() const { return terms.shift == 0; }
  };

  /// One sweep, as a corrector sees it.
  struct SweepRecord
  {
    const Stage &stage;        ///< The equation that is being solved.
    const Unknowns &given;     ///< The unknowns from which the sweep started.
    const SweepResult &result; ///< The velocity integrals of the distribution that it found.
    const Distribution *f;     ///< That distribution; not null if Corrector::is_consistent().
  };

  /// Estimates the error that is left after a sweep, usually with a cheaper model of transport, and
  /// so speeds the iteration up. The key `Solver/Accelerator` chooses one. Only correct() must be
  /// overridden; doc/architecture.md has an example.
  class Corrector
  {
  public:
    virtual ~Corrector() = default;

    /// Add the estimated error to `next`, which holds the density, trace and inflow that the sweep
    /// produced. The estimate must vanish when those equal the ones that the sweep was given.
    virtual void correct(const SweepRecord &sweep, Unknowns &next) = 0;

    /// Whether the corrector's equations follow from the discrete kinetic scheme, and include
    /// Poisson's equation. Such a corrector must update the field too. The solver then uses the
    /// size of its correction as the error in the stopping test, and adds the last correction to
    /// the solution through the next two functions.
    virtual bool is_consistent() const { return false; }

    /// Add the last correction to the fluxes through the faces. Needed only if is_consistent().
    virtual void add_to_fluxes(Vector & /*face_flux*/) const {}

    /// Add the last correction to the distribution. Needed only if is_consistent().
    virtual void add_to_distribution(Distribution & /*f*/) const {}

    /// Save or restore what one solve passes on to the next.
    virtual void serialize(Archive & /*archive*/) {}
  };
}
