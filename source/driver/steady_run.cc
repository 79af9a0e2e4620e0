#include "driver/current_error.h"
#include "driver/device_scales.h"
#include "driver/run.h"
#include "output/numbered_files.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/output/iv_curve.h>
#include <boltzsweep/time_stepping/steady_state.h>

#include <algorithm>
#include <set>

namespace boltzsweep
{
  namespace
  {
    const NumberedFiles point_profiles = {"profiles", "csv"};

    // All points share a mesh, so that the differences of their currents mean something. A point
    // that needs a finer one starts the sweep anew.
    class SteadyRun final : public Run
    {
    public:
      SteadyRun(const Setup &setup, Log &log) : Run(setup, log), voltages(configuration.voltages)
      {
        if (problem().model().depends_on_time())
          throw InputError(is_sweep() ? "Bias sweep/Voltages" : "Time/Scheme",
                           "the data depend on t, so there is no steady state");
        if (is_sweep() && (setup.model.is_periodic() || setup.model.prescribed_field))
          throw InputError("Bias sweep/Voltages", "a bias needs contacts and Poisson's equation");
        if (voltages.size() > 10000 ||
            std::set(voltages.begin(), voltages.end()).size() < voltages.size())
          throw InputError("Bias sweep/Voltages", "there may be up to 10000, and none twice");
        check_steady_state_exists(problem());
        errors_at(0); // shows a faulty exact solution early
        begin();
      }

      Status advance() override
      {
        if (is_sweep() && !adapt_mesh())
          return Status::interrupted;

        serialize_solvers(backup.for_saving());
        const Stopwatch watch;
        const bool estimates = estimator && (!is_sweep() || !configuration.mesh.is_fixed() ||
                                             steps_taken == largest_point());
        SolveReport report = estimates ? estimator->solve(next_bias()) : SolveReport();
        if (report.status != Status::interrupted)
          report.append(solution->model.solve_steady(next_bias(), solution->state));
        if (report.status != Status::interrupted)
        {
          account_for(report, watch.seconds());
          last = {report};
        }
        if (report.status != Status::converged)
        {
          serialize_solvers(backup.for_restoring());
          return report.status;
        }

        if (!estimates)
        {
          accept(std::nullopt);
          return Status::converged;
        }
        const CurrentError error = estimator->error_of(problem(), state());
        if (auto finer = estimator->finer_mesh(problem().mesh(), error))
        {
          log.note("On this mesh " + describe(error) + "; refining to " + describe_mesh(*finer));
          use_mesh(std::move(*finer));
          remove_later_files();
        }
        else
          accept(error);
        return Status::converged;
      }

      bool is_finished() const override
      {
        return steps_taken == std::max<std::size_t>(voltages.size(), 1);
      }

      void serialize(Archive &archive) override
      {
        Run::serialize(archive);
        if (estimator)
          estimator->serialize(archive);
        curve.serialize(archive);
        archive.exchange_number("run/current_error", largest_error);
      }

      void remove_later_files() const override
      {
        Run::remove_later_files();
        point_profiles.remove_from(steps_taken, directory);
      }

      void write_snapshot() override
      {
        if (!is_sweep())
          Run::write_snapshot();
        else if (configuration.output.writes_vtu && steps_taken > 0)
          solution->snapshots.write(state(), voltages[steps_taken - 1]);
      }

      void write_tables() const override
      {
        Run::write_tables();
        if (is_sweep())
          curve.write(directory / "iv.csv");
      }

      Record summary(const Status status) override
      {
        Record record = Run::summary(status);
        if (estimator)
          record.emplace_back("current_error", largest_error);
        return record;
      }

      std::string advice(const Status status) const override
      {
        return describe_failure(
            status, is_sweep() ? " at the bias " + short_text(*next_bias(), 6) : "", "time steps");
      }

    private:
      bool is_sweep() const { return !voltages.empty(); }

      std::optional<double> next_bias() const
      {
        return is_sweep() ? std::optional(voltages[steps_taken]) : std::nullopt;
      }

      std::size_t largest_point() const
      {
        return std::max_element(voltages.begin(), voltages.end(),
                                [](const double a, const double b)
                                { return std::abs(a) < std::abs(b); }) -
               voltages.begin();
      }

      void begin()
      {
        if (configuration.is_physical())
          estimator.emplace(setup, problem().mesh());
        curve = {};
        largest_error = std::nan("");
        add_history(is_sweep() ? Record{{"bias", std::nan("")}} : Record());
      }

      void use_mesh(Mesh mesh) override
      {
        Run::use_mesh(std::move(mesh));
        begin();
      }

      void serialize_solvers(Archive &archive)
      {
        solution->model.serialize(archive, "");
        if (estimator)
          estimator->serialize(archive);
      }

      // In A/cm², which holds below the floor too.
      std::string describe(const CurrentError &error) const
      {
        return "the current's error is about " +
               short_text(error.total() * error.scale * setup.units.current, 2) + " A/cm^2";
      }

      void check(const CurrentError &error)
      {
        const double tolerance = configuration.mesh.tolerance;
        solution->warnings.check_current_error(error.total(), tolerance);
        if (error.is_below_floor &&
            error.total() * error.scale > tolerance * std::abs(state().face_flux.back()))
          solution->warnings.add("floor", "A current lies below Mesh/Current floor, " +
                                              short_text(error.scale * setup.units.current) +
                                              " A/cm^2, and " + describe(error) +
                                              ". Lower the floor.");
      }

      void accept(const std::optional<CurrentError> &estimate)
      {
        const double error = estimate ? estimate->total() : std::nan("");
        const std::optional<double> bias = next_bias();
        largest_error = std::fmax(largest_error, error);
        solution->warnings.check_step(state(), last.report, 0);
        if (estimate)
          check(*estimate);
        if (solution->drift_diffusion)
          solution->drift_diffusion->solve_steady();
        ++steps_taken;
        add_history(bias ? Record{{"bias", *bias}} : Record());

        const std::string work = std::to_string(last.report.sweeps) + " sweeps";
        if (!bias)
        {
          log.note(
              "Steady state after " + work +
              (estimate
                   ? "; " + describe(*estimate) + ", or " + short_text(100 * error, 2) + "% of " +
                         (estimate->scale > 1.001 * std::abs(state().face_flux.back()) ? "the floor"
                                                                                       : "it")
                   : ""));
          return;
        }
        const double unit = setup.units.current / setup.model.epsilon;
        Record more = {{"sweeps", double(last.report.sweeps)}, {"residual", last.report.residual}};
        if (estimator)
          more.emplace_back("current_error", error);
        if (solution->drift_diffusion)
          append(more, solution->drift_diffusion->totals());
        curve.add(*bias, unit * state().face_flux.front(), unit * state().face_flux.back(), more);
        write_profiles(point_profiles.name(steps_taken - 1));
        write_snapshot();
        log.progress(double(steps_taken) / double(voltages.size()),
                     "Bias " + short_text(*bias, 6) + ": current " +
                         short_text(unit * state().face_flux.back(), 6) + ", " + work);
      }

      const Vector &voltages;
      std::optional<CurrentErrorEstimator> estimator;
      IvCurve curve;
      double largest_error = 0;
    };
  }

  std::unique_ptr<Run> make_steady_run(const Setup &setup, Log &log)
  {
    return std::make_unique<SteadyRun>(setup, log);
  }
}
