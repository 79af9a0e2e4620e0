#include <boltzsweep/time_stepping/time_integrator.h>

#include "time_stepping/data_samples.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>

#include <algorithm>

namespace boltzsweep
{
  TimeIntegrator::TimeIntegrator(ImplicitSolver &solver, const TimeSettings &settings)
      : solver(solver),
        settings(settings),
        scheme(make_time_scheme(settings.scheme, solver)),
        data(std::make_shared<DataSamples>(solver.problem(), settings.final_time)),
        next(solver.problem().mesh()),
        step(settings.first_step())
  {
    if (settings.tolerance && !scheme->can_estimate_error())
      throw InputError("Time/Tolerance",
                       settings.scheme + " has no error control; use SDIRK2 or BDF2");
    if (!settings.tolerance && settings.final_time / step > TimeSettings::maximum_steps)
      throw InputError("Time/Step", "the run would take " + short_text(settings.final_time / step) +
                                        " steps; the limit is " +
                                        short_text(TimeSettings::maximum_steps));
  }

  // Fixed steps end on a grid of times, so that round-off does not pile up, and so that they
  // return to it after smaller steps.
  double TimeIntegrator::next_time(const double time, const double landing) const
  {
    constexpr double slack = 1e-6;
    double end = std::min(landing, settings.final_time);
    if (!settings.tolerance)
    {
      const double spacing = settings.first_step();
      end = grid_origin + spacing * (std::floor((time - grid_origin) / spacing + slack) + 1);
      if (end > settings.final_time - slack * spacing)
        end = settings.final_time;
    }
    if (end - time <= (1 + 3 * slack) * step)
      return end;
    return time + std::min(step, 0.5 * (end - time));
  }

  // The root mean square over x of each column's relative error, so that thin regions count.
  double TimeIntegrator::relative_error(const Distribution &error) const
  {
    Vector errors, sizes;
    error.column_norms_squared(errors);
    next.f.column_norms_squared(sizes);
    const double vacuum = 1e-16 * *std::max_element(sizes.begin(), sizes.end()) + 1e-300;
    double sum = 0;
    for (std::size_t i = 0; i < errors.size(); ++i)
      sum += errors[i] / (sizes[i] + vacuum);
    return std::sqrt(sum / static_cast<double>(errors.size()));
  }

  StepAttempt TimeIntegrator::advance(State &state, const double landing)
  {
    // BDF2 is stable while steps grow by less than 1 + √2.
    constexpr double growth = 2;
    constexpr unsigned int maximum_failures = 12;
    const double first_try = step; // a later call starts with it again, if this one fails
    SolveReport total;
    for (unsigned int n_failures = 0;;)
    {
      double time = next_time(state.time, landing);
      while (settings.tolerance && data->excursion(state.time, time) > 0.02)
        time = 0.5 * (state.time + time);
      const double taken = time - state.time;
      if (!(taken > 1e-14 * state.time && taken > 1e-30 * settings.final_time))
      {
        total.status = Status::not_converged;
        total.notes.emplace_back("The step has shrunk to round-off; raise Time/Tolerance.");
        step = first_try;
        return {total};
      }

      const StepAttempt attempt =
          scheme->attempt(state, time, settings.tolerance.has_value(), next);
      total.append(attempt.report);
      if (total.status != Status::converged)
      {
        if (total.status == Status::interrupted || !solver.recovers() ||
            total.sweeps >= solver.settings().maximum_sweeps || ++n_failures > maximum_failures)
        {
          step = first_try;
          return {total, attempt.rate};
        }
        step = taken / 4;
        total.notes.push_back("The step failed; trying a smaller one of " + short_text(step) + ".");
        continue;
      }

      if (settings.tolerance)
      {
        const double excess = relative_error(*attempt.error) / *settings.tolerance;
        step = taken * std::clamp(0.9 / std::sqrt(excess), 0.1, growth);
        if (!(excess <= 1))
          continue;
      }
      else
        step = std::min(growth * step, settings.first_step());
      scheme->accept(state, next);
      return {total, attempt.rate};
    }
  }

  bool TimeIntegrator::passes_over_data(const double start, const double end) const
  {
    return data->excursion(start, end) > 0.3;
  }

  void TimeIntegrator::serialize(Archive &archive, const double time)
  {
    double spacing = settings.first_step();
    archive.exchange_number("steps/given", spacing);
    archive.exchange_number("steps/next", step);
    archive.exchange_number("steps/origin", grid_origin);
    if (spacing != settings.first_step() && (settings.step || !settings.tolerance))
    {
      step = settings.first_step();
      grid_origin = time;
    }
    scheme->serialize(archive);
  }
}
