#pragma once

#include <boltzsweep/transport/transport.h>

#include <memory>
#include <string>

namespace boltzsweep
{
  /// One implicit solve: ε rate (f − history) + transport = collisions + ε q.
  struct Stage
  {
    StepTerms terms;        ///< The step's part of the equation, for the sweep.
    Profile source_density; ///< The velocity integral of the weighted source of `terms`.
    double mass = 0;        ///< The mass of the history, which a periodic steady state keeps.

    /// Whether the time derivative is absent.
    bool is_steady() const { return terms.shift == 0; }
  };

  /// One sweep, as a corrector sees it.
  struct SweepRecord
  {
    const Stage &stage;        ///< The equation.
    const Unknowns &given;     ///< What the sweep started from.
    const SweepResult &result; ///< The moments of its distribution.
    const Distribution *f;     ///< That distribution; not null if Corrector::is_consistent().
  };

  /// Estimates the error that is left after a sweep, with a cheaper model of transport.
  class Corrector
  {
  public:
    virtual ~Corrector() = default;

    /// Add the estimate to `next`, which holds the sweep's own density, trace and inflow.
    virtual void correct(const SweepRecord &sweep, Unknowns &next) = 0;

    /// Whether the model is consistent with the kinetic scheme and includes Poisson's equation.
    /// Then it updates the field too, its correction measures the error, and that correction
    /// belongs to the solution.
    virtual bool is_consistent() const { return false; }

    /// For a consistent model: add the last correction to the fluxes through the faces.
    virtual void add_to_fluxes(Vector & /*face_flux*/) const {}

    /// For a consistent model: add the last correction to `f`.
    virtual void add_to_distribution(Distribution & /*f*/) const {}

    /// Save or restore what one solve passes on to the next.
    virtual void serialize(Archive & /*archive*/) {}
  };
}
