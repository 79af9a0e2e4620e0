#include "calculation/calculation.h"

#include <boltzsweep/base/exceptions.h>

namespace boltzsweep
{
  void Calculation::refuse_if_steady(const bool data_vary) const
  {
    if (data_vary && setup.is_steady())
      throw InputError(setup.is_bias_sweep() ? "Bias sweep/Voltages" : "Time/Scheme",
                       "the data depend on t, so there is no steady state");
  }

  void Calculation::review_initial_state()
  {
    if (drift_diffusion)
      drift_diffusion->start_neutral();
  }

  void Calculation::review_steady_state(const SolveReport &report)
  {
    inspect_steady_state(report);
    if (drift_diffusion)
      drift_diffusion->solve_steady(setup.is_bias_sweep() ? std::optional(bias()) : std::nullopt);
  }

  void Calculation::review_step(const SolveReport &report, const double length)
  {
    inspect_step(report, length);
    if (drift_diffusion)
      drift_diffusion->step_to(time(), /*is_second_order=*/setup.time.scheme != "Euler");
  }

  void Calculation::review_result(const Status status, const bool profiles_are_confirmed)
  {
    inspect_result(status, profiles_are_confirmed);
    if (drift_diffusion && status == Status::converged)
      drift_diffusion->warn_if_failed(warnings());
  }

  Record Calculation::drift_diffusion_columns() const
  {
    return drift_diffusion ? drift_diffusion->totals() : Record();
  }

  std::vector<Record> Calculation::profiles() const
  {
    std::vector<Record> rows = kinetic_profiles();
    if (drift_diffusion)
      drift_diffusion->add_to(rows);
    return rows;
  }

  void Calculation::serialize_state(Archive &archive)
  {
    serialize_kinetic_state(archive);
    if (drift_diffusion)
      drift_diffusion->serialize(archive);
  }
}
