#pragma once

#include <boltzsweep/paper_family/time_scheme.h>
#include <boltzsweep/time_stepping/time_settings.h>

namespace boltzsweep
{
  /// Chooses the steps of a transient: fixed or by error control, and smaller where a solve fails.
  class TimeIntegrator
  {
  public:
    /// `solver` must outlive the integrator. Throws an InputError if the settings do not fit.
    TimeIntegrator(ImplicitSolver &solver, const TimeSettings &settings);

    /// The same with a scheme of your own, in the place of the one that the settings name.
    TimeIntegrator(ImplicitSolver &solver, const TimeSettings &settings,
                   std::unique_ptr<TimeScheme> scheme);
    TimeIntegrator(TimeIntegrator &&other) noexcept; ///< Takes over the scheme and its history.
    ~TimeIntegrator();

    /// Advance `state` by one accepted step. The report includes the work of rejected attempts.
    /// Under error control, the step does not go beyond the time `landing`, nor does it pass over a
    /// pulse in the data. After a failure, `state` is unchanged.
    StepAttempt advance(State &state, double landing);

    /// Whether `state` is at the final time.
    bool is_finished(const State &state) const { return state.time >= final_time; }

    /// Whether a step between these times would miss much of a rise and fall of the model's data,
    /// such as a short pulse of the bias.
    bool passes_over_data(double start, double end) const;

    /// Save or restore the step and the scheme's history. If the settings have another step than
    /// the saved ones, it takes over from `time`, the time of the saved state.
    void serialize(Archive &archive, double time);

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
    double final_time;
  };
}
