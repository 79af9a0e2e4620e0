#include <boltzsweep/driver/simulation.h>

#include <boltzsweep/base/files.h>
#include <boltzsweep/base/interrupts.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/base/version.h>
#include <boltzsweep/discretization/norms.h>
#include <boltzsweep/output/profiles.h>
#include <boltzsweep/solvers/contraction_estimates.h>
#include <boltzsweep/time_stepping/steady_state.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {

    Record contraction_of(const Problem &problem, const State &state, const StepAttempt &step)
    {
      const auto estimates = estimate_contraction(problem, state.unknowns.field, step.rate);
      const double missing = std::nan("");
      const auto if_solved = [&](const double value)
      { return step.report.sweeps > 0 ? value : missing; };
      return {{"observed_rate", step.report.contraction > 0 ? step.report.contraction : missing},
              {"estimate_nls_1", if_solved(estimates.nls_1)},
              {"estimate_nls_2", if_solved(estimates.nls_2.value_or(missing))},
              {"estimate_nest", if_solved(estimates.nest)}};
    }
  }

  Simulation::Simulation(const Configuration &configuration, Log &log)
      : configuration(configuration),
        log(log),
        directory(configuration.output.directory),
        problem(configuration.model.model(), configuration.mesh.mesh()),
        solver(problem, configuration.solver),
        current(problem.initial_state()),
        snapshots(problem, directory, configuration.output.coarsening),
        warnings(solver)
  {
    const TimeSettings &time = configuration.time;
    if (directory.empty())
      throw InputError("Output/Directory", "a name is needed");
    if (time.is_steady() && problem.model().depends_on_time())
      throw InputError("Time/Scheme", "the data depend on t, so there is no steady state");
    if (time.is_steady() || time.start == Start::steady_state)
      check_steady_state_exists(problem);
    if (!time.is_steady())
    {
      if (time.final_time / configuration.output.snapshot_interval.value_or(time.final_time) > 1e5)
        throw InputError("Output/Snapshot interval", "there would be more than 100000 snapshots");
      integrator.emplace(solver, time);
      check_data_in_time();
    }
    errors_at(time.is_steady() ? 0 : time.final_time); // shows a faulty exact solution early
  }

  // Samples the run, so that bad data show before anything is written. A source is costly.
  void Simulation::check_data_in_time()
  {
    const TimeSettings &time = configuration.time;
    const int n_samples =
        static_cast<int>(std::clamp(std::round(time.final_time / time.first_step()), 1.,
                                    problem.model().source.depends_on_time() ? 2. : 200.));
    for (int k = n_samples; k >= 0; --k)
      problem.set_time(time.final_time * k / n_samples);
  }

  Status Simulation::run()
  {
    replace_file(directory / "parameters.prm",
                 [this](std::ostream &out) { configuration.parameters.write(out); });
    if (!integrator)
      add_history({});
    if (!integrator || configuration.time.start == Start::steady_state)
      solve_steady();
    if (integrator)
      take_steps();
    write_results();
    return last.report.status;
  }

  void Simulation::solve_steady()
  {
    const Stopwatch watch;
    const SolveReport report = solve_steady_state(solver, cold_start(solver, current), current);
    solve_seconds += watch.seconds();
    account_for({report}, 0);
    if (report.status != Status::converged)
      return;
    log.note("Steady state after " + std::to_string(report.sweeps) + " sweeps");
    if (!integrator)
    {
      ++n_steps;
      add_history(last);
    }
  }

  void Simulation::take_steps()
  {
    const OutputSettings &output = configuration.output;
    const double final_time = configuration.time.final_time;
    const double interval = output.snapshot_interval.value_or(2 * final_time);
    const auto snapshots_passed = [&] { return std::floor(current.time / interval + 1e-9); };
    add_history(last);
    if (output.writes_vtu && output.snapshot_interval)
      snapshots.write(current);

    while (last.report.status == Status::converged && !integrator->is_finished(current))
    {
      if (pending_interrupt() != 0)
      {
        last.report.status = Status::interrupted;
        return;
      }
      const Stopwatch watch;
      const double start = current.time;
      const double passed = snapshots_passed();
      const double landing = (passed + 1) * interval;
      const StepAttempt step =
          integrator->advance(current, landing < (1 - 1e-9) * final_time ? landing : final_time);
      account_for(step, current.time - start);
      if (step.report.status == Status::converged)
      {
        ++n_steps;
        add_history(step);
      }
      solve_seconds += watch.seconds();
      if (step.report.status != Status::converged)
        return;
      log.progress(current.time / final_time, "Step " + exact_text(n_steps) +
                                                  ": t = " + short_text(current.time, 6) + ", " +
                                                  std::to_string(step.report.sweeps) + " sweeps");
      if (output.writes_vtu && snapshots_passed() > passed)
        snapshots.write(current);
    }
  }

  void Simulation::account_for(const StepAttempt &step, const double length)
  {
    last = step;
    n_sweeps += step.report.sweeps;
    sweep_seconds += step.report.sweep_seconds;
    for (const std::string &note : step.report.notes)
      if (step.report.status == Status::converged || &note != &step.report.notes.back())
        log.note(note);
      else
        log.warn(note); // the cause of a failure
    if (configuration.output.writes_residuals)
      for (std::size_t k = 0; k < step.report.residuals.size(); ++k)
        residuals.add({{"step", n_steps + 1},
                       {"iteration", double(k + 1)},
                       {"residual", step.report.residuals[k]}});
    if (step.report.status == Status::converged)
      warnings.check_step(current, step.report, length);
  }

  void Simulation::add_history(const StepAttempt &step)
  {
    problem.set_time(current.time);
    Record row = {{"time", current.time},
                  {"sweeps", double(step.report.sweeps)},
                  {"residual", step.report.residual}};
    append(row, totals_of(problem, current));
    append(row, contraction_of(problem, current, step));
    if (configuration.output.writes_weighted_norms)
    {
      const auto [norm, distance] = weighted_norms(problem, current);
      append(row, {{"weighted_norm", norm}, {"distance_from_equilibrium", distance}});
    }
    history.add(row);
  }

  Record Simulation::errors_at(const double time) const
  {
    Record errors;
    if (!configuration.exact_distribution.empty())
      errors.emplace_back(
          "distribution_error",
          relative_error(mesh(), current.f,
                         checked_function("Exact solution/Distribution",
                                          configuration.exact_distribution, Sign::any),
                         time));
    if (!configuration.exact_field.empty())
      errors.emplace_back("field_error",
                          relative_error(mesh(), current.unknowns.field,
                                         checked_function("Exact solution/Field",
                                                          configuration.exact_field, Sign::any),
                                         time));
    return errors;
  }

  std::string Simulation::advice() const
  {
    const SolveReport &report = last.report;
    const std::string place = integrator ? " after t = " + short_text(current.time, 6) : "";
    if (report.status == Status::interrupted)
      return "Interrupted" + place + ".";
    const std::string what =
        report.status == Status::diverged ? "diverged"
        : report.status == Status::falsely_converged
            ? "converged falsely"
            : "did not converge (residual " + short_text(report.residual, 2) + ")";
    return "The solver " + what + place + ". Try " +
           (report.sweeps >= solver.settings().maximum_sweeps
                ? "a larger Solver/Maximum sweeps, or "
                : "") +
           (!solver.estimates_error() ? "Solver/Accelerator = moments" : "a finer mesh") +
           (integrator ? ", or a smaller Time/Step" : ", or time steps") +
           ". The last good state is written.";
  }

  // The summary comes last: where it stands, the other files are whole.
  void Simulation::write_results()
  {
    problem.set_time(current.time);
    if (configuration.output.writes_vtu)
      snapshots.write(current);
    CsvTable profiles;
    for (const Record &row : profiles_of(problem, current))
      profiles.add(row);
    profiles.write(directory / "profiles.csv");
    history.write(directory / "history.csv");
    if (configuration.output.writes_residuals)
      residuals.write(directory / "residuals.csv");

    results = {{"status", to_string(last.report.status)},
               {"steps", n_steps},
               {"sweeps", n_sweeps},
               {"final_time", current.time},
               {"residual", last.report.residual}};
    append(results, totals_of(problem, current));
    append(results, contraction_of(problem, current, last));
    append(results, errors_at(current.time));

    warnings.check_result(current);
    std::string all_warnings;
    for (const std::string &warning : warnings.all())
    {
      log.warn("Warning: " + warning);
      all_warnings += (all_warnings.empty() ? "" : " ") + warning;
    }
    append(results, {{"solve_seconds", solve_seconds},
                     {"sweep_seconds", sweep_seconds},
                     {"warnings", all_warnings},
                     {"version", version()},
                     {"units", configuration.units}});
    write_json(directory / "summary.json", results);
    if (last.report.status != Status::converged)
      log.warn(advice());
  }
}
