#pragma once

#include "algorithms/contraction_watch.h"
#include "general_family/discretization/terminals.h"
#include "general_family/iteration/corrector.h"
#include "general_family/iteration/current_watch.h"
#include "general_family/iteration/hole_step.h"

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
    void begin(const Stage &stage, const IterationLimits &limits, State &result);

    // Let the electrons drift and heat for one sweep, in the given potential and with the given
    // density. An iteration that starts from Maxwellians then linearises about the right shapes.
    void sweep_at_fixed_density(Vector &unknowns);

    Evaluation apply(const Vector &y, Vector &image) override;

    void weights(Vector &factors) const override { factors = scales; }

    // The density below which a cell of such a state is too empty to matter.
    double vacuum_near(const double *potential, const double *density);

    // For how many sweeps an error lasts in the steady state of a device in a plane; zero for any
    // other solve. The terminals must have followed the state's potential.
    double memory(const double *density) const;

    // The wall time inside sweeps since begin().
    double sweep_seconds() const { return seconds; }

    void serialize(Archive &archive);

    Sweep<dim> sweep;
    const std::unique_ptr<Corrector<dim>> corrector;
    Terminals<dim> terminals;
    std::optional<HoleStep<dim>> holes; // its owner begins each of its solves

  private:
    double thermal_flux(const double *density) const;
    double watch_currents(double thermal);
    void judge_error(const Vector &y, const Vector &image, Evaluation &evaluation);
    void restrain(const Vector &y, Vector &image, const Evaluation &evaluation);

    const Problem<dim> &problem;
    ContractionWatch contraction;
    CurrentWatch currents;

    Stage stage;
    IterationLimits limits;
    State *result = nullptr;
    double seconds = 0;
    Vector scales, last_y, last_image; // only the measured parts
    unsigned int n_applied = 0;
    unsigned int n_far = 0; // the last applications in a row whose change was large
  };
}
