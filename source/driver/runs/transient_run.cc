#include "driver/runs/replay.h"
#include "driver/runs/run.h"
#include "driver/runs/solver_error.h"

#include <boltzsweep/base/numbers.h>

namespace boltzsweep
{
  namespace
  {
    constexpr double most_snapshots = 1e5;

    class TransientRun final : public Run
    {
    public:
      TransientRun(const Setup &setup, const Family &family, const Grid &grid, Log &log)
          : Run(setup, family, grid, log),
            time(setup.time)
      {
        if (time.start == Start::steady_state)
          calculation().check_steady_state_exists();
        if (time.final_time / setup.output.snapshot_interval.value_or(time.final_time) >
            most_snapshots)
          throw InputError("Output/Snapshot interval",
                           "there would be more than " + exact_text(most_snapshots) + " snapshots");
        data = calculation().sample_data();
        begin_steps();
        calculation().exact_errors(time.final_time); // shows a faulty exact solution early
        begin_history();
      }

      Status advance() override { return has_started ? take_step() : start(); }

      void write_files_of_step() override
      {
        if (is_snapshot_due)
          write_snapshot();
      }

      bool is_finished() const override { return calculation().time() >= time.final_time; }

      Status estimate_errors() override
      {
        end_steps();
        const std::optional<TransientErrors> estimate =
            estimate_by_replay(setup, family, *solution);
        if (!estimate)
          return Status::interrupted;
        errors = *estimate;
        warn_of_solver_error(setup, errors.of_solver, calculation().warnings());
        if (std::isfinite(errors.of_steps_at_end))
          log.note("The fixed steps leave an error of about " +
                   short_text(100 * errors.of_steps_at_end, 2) +
                   "% in the final state, and of up to " +
                   short_text(100 * errors.of_steps_in_history, 2) + "% along the history.");
        return Status::converged;
      }

      Record error_columns() const override
      {
        Record columns;
        if (estimates_error_of_steps(setup))
          columns = {{"time_error", errors.of_steps_in_history},
                     {"time_error_at_end", errors.of_steps_at_end}};
        if (!calculation().bounds_solver_error())
          append(columns, errors.of_solver.columns());
        return columns;
      }

      void serialize(Archive &archive) override
      {
        Run::serialize(archive);
        if (calculation().time() > time.final_time)
          throw InputError("Time/Final time",
                           "the checkpoint is already at " + exact_text(calculation().time()));
        archive.exchange_number("run/has_started", has_started);
        if (!control || archive.may_restore()) // the checkpoint may have changed the settings
          begin_steps();
        control->serialize(archive, calculation().time());
        calculation().serialize_steps(archive);
      }

      std::string place() const override
      {
        return " after t = " + short_text(calculation().time(), 6);
      }

      std::string remedy() const override { return "a smaller Time/Step"; }

    private:
      void begin_steps()
      {
        scheme = calculation().begin_steps();
        control.emplace(time, scheme.can_estimate_error, *data, calculation().recovery());
      }

      // The scheme's states make room for those of other solves.
      void end_steps()
      {
        control.reset();
        calculation().end_steps();
      }

      void use_grid(const Grid &grid) override
      {
        end_steps();
        Run::use_grid(grid);
        begin_history();
      }

      void begin_history()
      {
        solution->history = {};
        add_history(bias_column());
      }

      Record bias_column() const
      {
        return setup.is_device ? Record{{"bias", calculation().bias()}} : Record();
      }

      Status start()
      {
        if (!adapt_grid())
          return Status::interrupted;
        if (time.start == Start::steady_state)
        {
          end_steps();
          const auto progress = show_progress(0, 1);
          const Status status =
              attempt([this] { return StepTrial{calculation().solve_steady(std::nullopt)}; });
          if (status != Status::converged)
            return status;
          log.note("Steady state after " + std::to_string(solution->last.report.sweeps) +
                   " sweeps");
          calculation().review_steady_state(solution->last.report);
        }
        else
          calculation().review_initial_state();

        if (!control)
          begin_steps();
        has_started = true;
        begin_history();
        is_snapshot_due = setup.output.snapshot_interval.has_value();
        return Status::converged;
      }

      Status take_step()
      {
        constexpr double slack = 1e-9;
        const double interval = setup.output.snapshot_interval.value_or(2 * time.final_time);
        const auto snapshots_passed = [&]
        { return std::floor(calculation().time() / interval + slack); };
        const double before = calculation().time();
        const double passed = snapshots_passed();
        const double next_snapshot = (passed + 1) * interval;
        const double landing =
            next_snapshot < (1 - slack) * time.final_time ? next_snapshot : time.final_time;

        const Status status = attempt(
            [&]
            {
              return control->advance(before, landing,
                                      [this](const double end, const ErrorEstimate estimate)
                                      {
                                        const auto progress =
                                            show_progress(calculation().time() / time.final_time,
                                                          end / time.final_time);
                                        return calculation().try_step(end, estimate);
                                      });
            });
        if (status != Status::converged)
          return status;

        calculation().accept_step();
        ++solution->n_steps;
        const double now = calculation().time();
        calculation().review_step(solution->last.report, now - before, scheme);
        if (control->passes_over_data(before, now))
          calculation().warnings().add(
              "step", "The bias or other data swing unseen within the step after t = " +
                          short_text(before, 6) + ". Lower Time/Step, or set Time/Tolerance.");
        add_history(bias_column());
        log.progress(now / time.final_time,
                     "Step " + std::to_string(solution->n_steps) + ": t = " + short_text(now, 6) +
                         ", " + std::to_string(solution->last.report.sweeps) + " sweeps");
        is_snapshot_due = snapshots_passed() > passed;
        return Status::converged;
      }

      const TimeSettings &time;
      std::optional<DataSamples> data;
      std::optional<StepControl> control;
      SchemeTraits scheme = {};
      bool has_started = false;
      bool is_snapshot_due = false; // after the last good step
      TransientErrors errors;
    };
  }

  std::unique_ptr<Run> make_transient_run(const Setup &setup, const Family &family,
                                          const Grid &grid, Log &log)
  {
    return std::make_unique<TransientRun>(setup, family, grid, log);
  }
}
