#include "calculation/calculation.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>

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

  void Calculation::review_step(const SolveReport &report, const double length,
                                const SchemeTraits &scheme)
  {
    inspect_step(report, length);
    if (drift_diffusion)
      drift_diffusion->step_to(time(), /*is_second_order=*/scheme.order_of_accuracy > 1);
  }

  void Calculation::review_result(const Status status, const bool profiles_are_confirmed)
  {
    inspect_result(status, profiles_are_confirmed);
    if (drift_diffusion && status == Status::converged)
      drift_diffusion->warn_if_failed(warnings());
  }

  // Only cells that carry a good part of the current count.
  void Calculation::review_velocities()
  {
    if (!setup.is_device || setup.scattering)
      return;
    const std::vector<Record> rows = kinetic_profiles();
    const auto size_in = [this](const Record &row, const std::string &name)
    {
      return setup.plane ? std::hypot(number_of(row, name + "_x"), number_of(row, name + "_y"))
                         : std::abs(number_of(row, name));
    };
    double largest_current = 0, fastest = 0;
    for (const Record &row : rows)
      largest_current = std::max(largest_current, size_in(row, "current"));
    for (const Record &row : rows)
      if (size_in(row, "current") > 0.1 * largest_current)
        fastest = std::fmax(fastest, size_in(row, "mean_velocity"));
    constexpr double limit_of_bands = 1e8; // cm/s
    if (fastest > limit_of_bands)
      warnings().add(
          "velocity",
          "The electrons reach " + short_text(fastest, 2) +
              " cm/s, a velocity that no semiconductor allows. Relaxation has no velocity "
              "saturation, so the current is too high. Lower the bias, or set "
              "Device/Scattering = phonons.");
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
