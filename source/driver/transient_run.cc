#include "driver/run.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/time_stepping/steady_state.h>
#include <boltzsweep/time_stepping/time_integrator.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    class TransientRun final : public Run
    {
    public:
      TransientRun(const Setup &setup, Log &log) : Run(setup, log), time(configuration.time)
      {
        if (time.start == Start::steady_state)
          check_steady_state_exists(problem());
        else if (solution->drift_diffusion && setup.model.initial_distribution)
          throw InputError("Output/Drift-diffusion",
                           "it cannot start from Model/Initial distribution");
        if (time.final_time / configuration.output.snapshot_interval.value_or(time.final_time) >
            1e5)
          throw InputError("Output/Snapshot interval", "there would be more than 100000 snapshots");
        integrator.emplace(solution->model.solver, time);
        check_data_in_time();
        errors_at(time.final_time); // shows a faulty exact solution early
        begin_history();
      }

      Status advance() override { return has_started ? take_step() : start(); }

      bool is_finished() const override { return state().time >= time.final_time; }

      void serialize(Archive &archive) override
      {
        Run::serialize(archive);
        if (state().time > time.final_time)
          throw InputError("Time/Final time",
                           "the checkpoint is already at " + exact_text(state().time));
        archive.exchange_number("run/has_started", has_started);
        if (!integrator)
          integrator.emplace(solution->model.solver, time);
        integrator->serialize(archive, state().time);
      }

      std::string advice(const Status status) const override
      {
        return describe_failure(status, " after t = " + short_text(state().time, 6),
                                "a smaller Time/Step");
      }

    private:
      void use_mesh(Mesh mesh) override
      {
        integrator.reset();
        Run::use_mesh(std::move(mesh));
        begin_history();
      }

      void begin_history()
      {
        solution->history = {};
        add_history(bias_column());
      }

      // Samples the run, so that bad data show before anything is written. A source is costly.
      void check_data_in_time()
      {
        const int n_samples =
            static_cast<int>(std::clamp(std::round(time.final_time / time.first_step()), 1.,
                                        setup.model.source.depends_on_time() ? 2. : 200.));
        for (int k = n_samples; k >= 0; --k)
          solution->model.problem.set_time(time.final_time * k / n_samples);
      }

      Status start()
      {
        if (!adapt_mesh())
          return Status::interrupted;
        auto &drift_diffusion = solution->drift_diffusion;
        if (time.start == Start::steady_state)
        {
          integrator.reset(); // its copies of f make room for the steady solver's
          const Status status = attempt(
              [&]
              { return StepAttempt{solution->model.solve_steady(std::nullopt, solution->state)}; });
          if (status != Status::converged)
            return status;
          log.note("Steady state after " + std::to_string(last.report.sweeps) + " sweeps");
          if (drift_diffusion)
            drift_diffusion->solve_steady();
        }
        else if (drift_diffusion)
          drift_diffusion->start_neutral();

        if (!integrator)
          integrator.emplace(solution->model.solver, time);
        has_started = true;
        begin_history();
        if (configuration.output.snapshot_interval)
          write_snapshot();
        return Status::converged;
      }

      Status take_step()
      {
        const double interval =
            configuration.output.snapshot_interval.value_or(2 * time.final_time);
        const auto snapshots_passed = [&] { return std::floor(state().time / interval + 1e-9); };
        const double before = state().time;
        const double passed = snapshots_passed();
        const double landing = (passed + 1) * interval;

        const double end = landing < (1 - 1e-9) * time.final_time ? landing : time.final_time;
        const Status status = attempt([&] { return integrator->advance(solution->state, end); });
        if (status != Status::converged)
          return status;

        ++steps_taken;
        if (integrator->passes_over_data(before, state().time))
          solution->warnings.add(
              "step", "The bias or other data swing unseen within the step after t = " +
                          short_text(before, 6) + ". Lower Time/Step, or set Time/Tolerance.");
        if (solution->drift_diffusion)
          solution->drift_diffusion->step_to(state().time, time.scheme != "Euler");
        add_history(bias_column());
        log.progress(state().time / time.final_time, "Step " + std::to_string(steps_taken) +
                                                         ": t = " + short_text(state().time, 6) +
                                                         ", " + std::to_string(last.report.sweeps) +
                                                         " sweeps");
        if (snapshots_passed() > passed)
          write_snapshot();
        return Status::converged;
      }

      // Calls `solve` and accounts for it. One that does not converge leaves no trace in the
      // solver.
      template <typename Solve>
      Status attempt(const Solve &solve)
      {
        const double before = state().time;
        solution->model.serialize(backup.for_saving(), "");
        const Stopwatch watch;
        const StepAttempt step = solve();
        const Status status = step.report.status;
        if (status != Status::interrupted)
        {
          account_for(step.report, watch.seconds());
          last = step;
        }
        if (status == Status::converged)
          solution->warnings.check_step(state(), step.report, state().time - before);
        else
          solution->model.serialize(backup.for_restoring(), "");
        return status;
      }

      Record bias_column() const
      {
        if (!configuration.is_physical())
          return {};
        return {{"bias", problem().potential_rise() - setup.built_in_potential}};
      }

      const TimeSettings &time;
      std::optional<TimeIntegrator> integrator;
      bool has_started = false;
    };
  }

  std::unique_ptr<Run> make_transient_run(const Setup &setup, Log &log)
  {
    return std::make_unique<TransientRun>(setup, log);
  }
}
