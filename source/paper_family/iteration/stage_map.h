#pragma once

#include "paper_family/iteration/stopping_rules.h"

#include <boltzsweep/paper_family/implicit_solver.h>

namespace boltzsweep
{
  // A map whose fixed point solves one implicit stage; that is the paper's problem (3.14). This
  // class holds what NlsMap and NestMap share. An application inverts transport, in their way, lets
  // the corrector improve the result, and has the stopping rule judge the change.
  //
  // A solve is one call of begin(), any number of apply(), and finish().
  class StageMap : public FixedPointMap
  {
  public:
    // Start a solve whose sweeps write into `f`. Returns the first iterate.
    Vector begin(const Stage &stage, const Unknowns &guess, double tolerance, Distribution &f);

    Evaluation apply(const Vector &y, Vector &image) final;

    void weights(Vector &factors) const final { rule->weights(packing, factors); }

    // Complete the state that owns `f` from the last application. Returns the sweeps that took.
    unsigned int finish(State &state);

    // Whether the corrector is consistent, so that the stopping rule knows the error.
    bool estimates_error() const { return corrector && corrector->is_consistent(); }

    const StoppingRule &stopping_rule() const { return *rule; }

    // The wall time inside sweeps since begin().
    double sweep_seconds() const { return seconds; }

    void serialize(Archive &archive);

  protected:
    // The iteration runs on the parts `iterated` of the unknowns. A consistent corrector adds the
    // field to them; otherwise the field follows from the density.
    StageMap(const Problem &problem, SolverParts parts, const Packing &iterated);

    struct Inversion
    {
      unsigned int sweeps = 1;
      double unmet_residual = 0; // of an inner solve that has failed
    };

    // Compute `next` from `given`, with as many calls of sweep() as the method needs.
    virtual Inversion invert_transport() = 0;

    enum class Sweeping
    {
      may_be_last, // its distribution is stored if the iteration is likely to end here
      is_probe     // only its moments are wanted
    };

    // Evaluate the paper's operator N of (3.12) on `given`, and put the density and the traces of
    // that distribution into `next`.
    void sweep(Sweeping purpose);

    // The values that pass between the half-spaces: the trace on v = 0, and at periodic ends the
    // inflow.
    static Packing traces_of(const Problem &problem);

    Unknowns given, next;

  private:
    void sweep_into(Distribution *target);
    void collect_moments();
    bool expects_convergence() const;
    void keep_mass();
    void correct_fluxes();

    const Problem &problem;
    std::unique_ptr<Transport> transport;
    std::unique_ptr<Corrector> corrector;
    std::unique_ptr<StoppingRule> rule;
    Packing packing;

    const Stage *stage = nullptr;
    Distribution *f = nullptr;
    bool is_stored = false; // whether `f` holds the last sweep
    SweepResult result;
    Vector face_flux, flux_change;
    double tolerance = 0;
    double last_residual = 0;
    unsigned int n_applied = 0;
    double seconds = 0;
  };
}
