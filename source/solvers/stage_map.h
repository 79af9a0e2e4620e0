#pragma once

#include "solvers/error_estimate.h"
#include "solvers/packing.h"

#include <boltzsweep/solvers/corrector.h>
#include <boltzsweep/solvers/fixed_point.h>
#include <boltzsweep/solvers/solver_settings.h>

namespace boltzsweep
{
  // The map whose fixed point solves one implicit stage: a sweep and its correction. NLS iterates
  // on all that a sweep is given. NEST iterates on the density, and in each evaluation first solves
  // for the values that pass between the half-spaces.
  class StageMap : public FixedPointMap
  {
  public:
    StageMap(const Problem &problem, const SolverSettings &settings);

    // Start a solve whose sweeps write into `f`. Returns the first iterate.
    Vector begin(const Stage &stage, const Unknowns &guess, double tolerance, Distribution &f);

    Evaluation apply(const Vector &y, Vector &image) override;
    void weights(Vector &factors) const override;

    // Complete the state that owns `f` from the last evaluation. Returns the sweeps that took.
    unsigned int finish(State &state);

    // Whether the corrector is consistent, so that the map knows its error.
    bool estimates_error() const { return corrector && corrector->is_consistent(); }

    // Wall time inside sweeps since begin().
    double sweep_seconds() const { return seconds; }

    void serialize(Archive &archive);

  private:
    void sweep(bool stores);
    void collect();
    unsigned int solve_for_traces();
    bool expects_convergence() const;
    void keep_mass();
    void estimate_error(Evaluation &evaluation);

    const Problem &problem;
    SolverSettings settings;
    std::unique_ptr<Transport> transport;
    std::unique_ptr<Corrector> corrector;
    Packing packing;

    const Stage *stage = nullptr;
    Distribution *f = nullptr;
    double tolerance = 0;
    double seconds = 0;
    bool is_stored = false;
    Vector residuals;
    Unknowns given, next;
    SweepResult result;
    Vector face_flux, flux_change;
    ErrorScales scales;
    Unknowns last_given, last_next;
    double contraction = 1;
  };
}
