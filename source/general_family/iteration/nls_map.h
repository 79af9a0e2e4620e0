#pragma once

#include "algorithms/contraction_watch.h"
#include "general_family/iteration/corrector.h"

#include <boltzsweep/solvers/fixed_point.h>

namespace boltzsweep::general
{
  // The paper's nonlinear sweeping method, NLS (its Algorithm 3.2), for any collision operator. One
  // application is a Sweep from the unknowns, and a Corrector's work on its result.
  template <int dim>
  class NlsMap final : public FixedPointMap
  {
  public:
    // `problem` must outlive the map.
    NlsMap(const Problem<dim> &problem, std::unique_ptr<Corrector<dim>> corrector);

    // Start a solve. When an application meets `limits`, it leaves the solution in `result`.
    // If a second try can follow, an iteration that finds no way to the solution diverges early.
    void begin(const Stage &stage, const IterationLimits &limits, bool has_second_try,
               State &result);

    Evaluation apply(const Vector &y, Vector &image) override;

    void weights(Vector &factors) const override { factors = scales; }

    // The wall time inside sweeps since begin().
    double sweep_seconds() const { return seconds; }

    void serialize(Archive &archive);

    Sweep<dim> sweep;
    const std::unique_ptr<Corrector<dim>> corrector;

  private:
    double current_change(const Vector &image);
    void judge_error(const Vector &y, const Vector &image, Evaluation &evaluation);
    void restrain(const Vector &y, Vector &image, Evaluation &evaluation);

    const Problem<dim> &problem;
    ContractionWatch contraction;

    Stage stage;
    IterationLimits limits;
    bool has_second_try = false;
    State *result = nullptr;
    double seconds = 0;
    Vector scales, last_y, last_image; // only the measured parts
    unsigned int n_applied = 0;
    unsigned int n_far = 0; // the last applications in a row whose change was large
    Vector terminal_fluxes;
  };
}
