#include <boltzsweep/paper_family/time_integrator.h>

#include "paper_family/time_stepping/paper_system.h"
#include "paper_family/time_stepping/stepper.h"

namespace boltzsweep
{
  struct TimeIntegrator::Implementation
  {
    Implementation(ImplicitSolver &solver, const TimeSettings &settings,
                   std::unique_ptr<TimeScheme> scheme)
        : stepper(solver, std::move(scheme), settings),
          control(settings, stepper.can_estimate_error(),
                  sample_data(solver.problem(), settings.final_time),
                  PaperSystem(solver).recovery())
    {
    }

    Stepper stepper;
    StepControl control;
  };

  TimeIntegrator::TimeIntegrator(ImplicitSolver &solver, const TimeSettings &settings)
      : TimeIntegrator(solver, settings.resolved(),
                       make_time_scheme(settings.resolved().scheme, solver))
  {
  }

  TimeIntegrator::TimeIntegrator(ImplicitSolver &solver, const TimeSettings &settings,
                                 std::unique_ptr<TimeScheme> scheme)
      : implementation(new Implementation(solver, settings, std::move(scheme))),
        final_time(settings.final_time)
  {
  }

  TimeIntegrator::TimeIntegrator(TimeIntegrator &&other) noexcept = default;

  TimeIntegrator::~TimeIntegrator() = default;

  StepAttempt TimeIntegrator::advance(State &state, const double landing)
  {
    Stepper &stepper = implementation->stepper;
    const StepTrial trial =
        implementation->control.advance(state.time, landing,
                                        [&](const double end, const ErrorEstimate estimate)
                                        { return stepper.attempt(state, end, estimate); });
    if (trial.report.status == Status::converged)
      stepper.accept(state);
    return {trial.report, trial.rate};
  }

  bool TimeIntegrator::passes_over_data(const double start, const double end) const
  {
    return implementation->control.passes_over_data(start, end);
  }

  void TimeIntegrator::serialize(Archive &archive, const double time)
  {
    implementation->control.serialize(archive, time);
    implementation->stepper.serialize(archive);
  }
}
