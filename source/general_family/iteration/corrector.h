#pragma once

#include "general_family/transport/sweep.h"

namespace boltzsweep::general
{
  // Move the density of `swept` by that share of the way back to the given one, with Maxwellians.
  template <int dim>
  void return_density(const Problem<dim> &problem, const Vector &given, const double share,
                      Vector &swept)
  {
    Vector change(problem.n_places());
    view(change.data(), change.size()) =
        share * (view(problem.layout().parts(given).density, change.size()) -
                 view(problem.layout().parts(swept).density, change.size()));
    problem.add_maxwellians(std::move(change), swept);
  }

  // What follows each sweep: the new potential, and perhaps an estimate of the error that the sweep
  // has left.
  template <int dim>
  class Corrector
  {
  public:
    virtual ~Corrector() = default;

    // Whether the correction is close to the whole error. The iteration then stops on an estimate
    // of the error, and otherwise on its residual.
    virtual bool measures_error() const { return false; }

    // Called before the sweep from `given`, whose holes are in `result`. The sweep shows its means
    // to the watcher, if any.
    virtual MeansWatcher prepare(const Stage & /*stage*/, const Vector & /*given*/,
                                 const State & /*result*/)
    {
      return nullptr;
    }

    // Correct the unknowns `swept` and the fluxes and holes of `result`, which `sweep` has just
    // made, and set the sums among the unknowns.
    virtual void correct(const Stage &stage, const Sweep<dim> &sweep, const Vector &given,
                         Vector &swept, State &result) = 0;

    // Add the last correction to the distribution.
    virtual void add_to(Vector & /*f*/) const {}

    // Keep nothing of earlier sweeps, and free its memory.
    virtual void forget() {}

    virtual void serialize(Archive & /*archive*/) {}
  };
}
