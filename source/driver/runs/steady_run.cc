#include "base/together.h"
#include "driver/runs/mesh_error.h"
#include "driver/runs/run.h"
#include "driver/runs/solver_error.h"
#include "output/result_names.h"
#include "output/terminal_columns.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/output/iv_curve.h>

#include <algorithm>
#include <set>

namespace boltzsweep
{
  namespace
  {
    const NumberedFiles point_profiles("profiles", "csv");
    const ResultName curve_file("iv.csv");
    constexpr std::size_t most_biases = 10000;

    // All points share a mesh, so that the differences of their currents mean something. A point
    // that needs a finer one starts the sweep anew.
    class SteadyRun final : public Run
    {
    public:
      SteadyRun(const Setup &setup, const Family &family, Log &log)
          : Run(setup, family, log),
            voltages(setup.voltages)
      {
        if (setup.is_bias_sweep() && (setup.model.is_periodic() || setup.model.prescribed_field))
          throw InputError("Bias sweep/Voltages", "a bias needs contacts and Poisson's equation");
        if (voltages.size() > most_biases ||
            std::set(voltages.begin(), voltages.end()).size() < voltages.size())
          throw InputError("Bias sweep/Voltages", "there may be up to " +
                                                      std::to_string(most_biases) +
                                                      ", and none twice");
        calculation().check_steady_state_exists();
        calculation().exact_errors(0); // shows a faulty exact solution early
        begin();
      }

      Status advance() override
      {
        if (setup.is_bias_sweep() && !adapt_grid())
          return Status::interrupted;

        const std::optional<MeshError> borrowed = borrowed_error();
        const bool estimates = estimator && !borrowed &&
                               (!setup.mesh.is_fixed() || solution->n_steps == largest_point());
        std::optional<Answer> reference;
        const Status status = attempt([&] { return StepTrial{solve_point(estimates, reference)}; });
        if (status != Status::converged)
          return status;

        const std::optional<MeshError> error =
            estimates ? estimator->error_of(calculation()) : borrowed;
        if (estimates && std::isfinite(error->total()))
          if (const auto finer = family.finer_grid(calculation().grid(), *error))
          {
            log.note("On this mesh " + describe(*error) + "; refining to " +
                     family.describe(*finer));
            if (family.has_costly_solves() && error->total() > 1)
              log.note("The error exceeds the current, so this may take long. If so small a "
                       "current does not matter, raise Mesh/Current floor.");
            use_grid(*finer);
            remove_later_files();
            return Status::converged;
          }
        if (estimates && next_bias())
          known_errors.add(*next_bias(), error->total());
        accept(error, reference);
        return Status::converged;
      }

      bool is_finished() const override
      {
        return solution->n_steps == std::max<std::size_t>(voltages.size(), 1);
      }

      Record error_columns() const override
      {
        Record columns;
        if (estimator)
          columns.emplace_back("current_error", mesh_error);
        if (!calculation().bounds_solver_error())
          append(columns, solver_error.columns());
        return columns;
      }

      Record work_columns() const override
      {
        return setup.is_device ? Record{{"final_mesh_sweeps", final_mesh_sweeps}} : Record();
      }

      void serialize(Archive &archive) override
      {
        Run::serialize(archive);
        if (estimator)
          estimator->serialize(archive);
        known_errors.serialize(archive);
        curve.serialize(archive);
        archive.exchange_number("run/current_error", mesh_error);
        if (archive.version() >= 2)
        {
          archive.exchange_number("run/solver_error", solver_error.of_currents);
          archive.exchange_number("run/solver_error_in_profiles", solver_error.of_profiles);
        }
        if (const std::string name = "run/final_mesh_sweeps"; archive.contains(name))
          archive.exchange_number(name, final_mesh_sweeps);
      }

      void remove_later_files() const override
      {
        Run::remove_later_files();
        on_first_rank(setup.ranks, [this]
                      { point_profiles.remove_from(solution->n_steps, setup.output.directory); });
      }

      void write_snapshot() override
      {
        if (!setup.is_bias_sweep())
          Run::write_snapshot();
        else if (setup.output.writes_vtu && solution->n_steps > 0)
          calculation().write_snapshot(voltages[solution->n_steps - 1]);
      }

      void write_tables() const override
      {
        Run::write_tables();
        if (setup.is_bias_sweep())
          curve.write(setup.output.directory / curve_file);
      }

      std::string place() const override
      {
        return next_bias() ? " at the bias " + short_text(*next_bias(), 6) : "";
      }

      std::string remedy() const override { return "time steps"; }

    private:
      std::optional<double> next_bias() const
      {
        if (solution->n_steps < voltages.size())
          return voltages[solution->n_steps];
        return std::nullopt;
      }

      // Where points like the next have met the tolerance, it needs no estimate of its own.
      std::optional<MeshError> borrowed_error() const
      {
        if (!next_bias() || setup.mesh.is_fixed())
          return std::nullopt;
        const std::optional<double> error = known_errors.standing_for(*next_bias(), family);
        if (error && *error <= setup.mesh.tolerance)
          return MeshError{*error};
        return std::nullopt;
      }

      // On a fixed mesh, the error is estimated only there.
      std::size_t largest_point() const
      {
        return std::max_element(voltages.begin(), voltages.end(),
                                [](const double a, const double b)
                                { return std::abs(a) < std::abs(b); }) -
               voltages.begin();
      }

      // Whose current gives the conductance. A gate's own would say nothing, so the drain's serves,
      // which is the last terminal with a doped contact.
      unsigned int responding_terminal() const
      {
        const std::set<unsigned int> doped = setup.doped_terminals();
        return doped.size() < 2 || doped.count(setup.swept_terminal) > 0 ? setup.swept_terminal
                                                                         : *doped.rbegin();
      }

      void begin()
      {
        if (setup.is_device)
          estimator.emplace(setup, family, calculation().grid());
        curve = setup.plane ? IvCurve(setup.terminals, responding_terminal()) : IvCurve();
        final_mesh_sweeps = std::nan("");
        mesh_error = std::nan("");
        solver_error = {};
        add_history(setup.is_bias_sweep() ? Record{{"bias", std::nan("")}} : Record());
      }

      void use_grid(const Grid &grid) override
      {
        Run::use_grid(grid);
        begin();
      }

      void serialize_solvers(Archive &archive) override
      {
        Run::serialize_solvers(archive);
        if (estimator)
          estimator->serialize(archive);
      }

      // A bias sweep shows its progress by its points.
      SolveReport solve_comparisons(double &share_done)
      {
        if (!family.has_costly_solves() || setup.is_bias_sweep())
          return estimator->solve(next_bias(), calculation());
        return estimator->solve(next_bias(), calculation(),
                                [&](const double share)
                                {
                                  share_done = share;
                                  log.progress(share, "Solved on a mesh for the error estimate");
                                });
      }

      // The run's own solve comes last, so that an interrupt leaves its state as it was. The sweeps
      // of the reference are not counted, since they would spoil a comparison of the paper's
      // methods.
      SolveReport solve_point(const bool estimates_mesh_error, std::optional<Answer> &reference)
      {
        double share_done = 0; // of this point
        SolveReport report = estimates_mesh_error ? solve_comparisons(share_done) : SolveReport();
        if (report.status != Status::interrupted && !calculation().bounds_solver_error())
        {
          const auto second = family.calculation(calculation().grid(), reference_solver(setup),
                                                 Family::Purpose::comparison);
          report.status = second->solve_steady(next_bias()).status;
          if (report.status == Status::converged)
            reference = second->answer();
        }
        if (report.status == Status::interrupted)
          return report;
        const auto n_done = double(solution->n_steps);
        const double n_points = std::max(double(voltages.size()), 1.);
        const auto progress =
            show_progress((n_done + share_done) / n_points, (n_done + 1) / n_points);
        const SolveReport own = calculation().solve_steady(next_bias());
        if (own.status != Status::interrupted)
          final_mesh_sweeps = own.sweeps;
        report.append(own);
        return report;
      }

      std::string current_text(const double current, const int n_digits) const
      {
        return short_text(current, n_digits) + ' ' + current_unit_name(setup.plane.has_value());
      }

      // In the current's own unit, which holds below the floor too.
      std::string describe(const MeshError &error) const
      {
        const double of_profiles = std::max(error.profiles_in_x, error.profiles_in_v);
        return "the current's error is about " +
               current_text(error.total() * calculation().answer().current_scale(), 2) +
               (of_profiles > profile_tolerance(setup.mesh)
                    ? ", and that of the profiles " + short_text(100 * of_profiles, 2) + "%"
                    : "");
      }

      void review(const MeshError &error)
      {
        const double tolerance = setup.mesh.tolerance;
        mesh_error = std::fmax(mesh_error, error.total());
        profiles_are_confirmed =
            (solution->n_steps == 0 || profiles_are_confirmed) && confirms_profiles(setup, error);
        if (setup.plane && std::isfinite(error.total()) && error.total() > tolerance)
          calculation().warnings().add(
              "current", "The mesh leaves an error of about " + short_text(100 * error.total(), 2) +
                             "% in the current, above Mesh/Tolerance. Most of it comes from the " +
                             (std::abs(error.of_v) > std::abs(error.of_x) ? "V"
                              : error.share_of_y > 0.5                    ? "Y"
                                                                          : "X") +
                             " cells. Raise their number in the section Mesh, or leave it to the "
                             "program if memory allows.");
        else
          calculation().warnings().check_current_error(error.total(), tolerance);

        const Answer answer = calculation().answer();
        const double current = largest_magnitude(answer.currents);
        const bool is_below_floor = current < answer.current_floor;
        if (is_below_floor && !answer.is_at_rest &&
            error.total() * answer.current_floor > tolerance * current)
          calculation().warnings().add("floor", "A current lies below Mesh/Current floor, " +
                                                    current_text(answer.current_floor, 3) +
                                                    ", and " + describe(error) +
                                                    ". Lower the floor.");
        if (!setup.is_bias_sweep())
          log.note("Steady state after " + work_of_last_point() + "; " + describe(error) + ", or " +
                   short_text(100 * error.total(), 2) + "% of " +
                   (is_below_floor ? "the floor" : "it"));
      }

      void review(const Answer &reference)
      {
        const Answer answer = calculation().answer();
        solver_error = {std::fmax(solver_error.of_currents, current_distance(answer, reference)),
                        std::fmax(solver_error.of_profiles, profile_distance(answer, reference))};
        warn_of_solver_error(setup, solver_error, calculation().warnings());
      }

      std::string work_of_last_point() const
      {
        return std::to_string(solution->last.report.sweeps) + " sweeps";
      }

      void accept(const std::optional<MeshError> &error, const std::optional<Answer> &reference)
      {
        const std::optional<double> bias = next_bias();
        calculation().review_steady_state(solution->last.report);
        if (reference)
          review(*reference);
        if (error)
          review(*error);
        else if (!bias)
          log.note("Steady state after " + work_of_last_point());
        ++solution->n_steps;
        add_history(bias ? Record{{"bias", *bias}} : Record());
        if (bias)
          add_point(*bias, error ? error->total() : std::nan(""));
      }

      std::string main_current(const Vector &currents) const
      {
        const unsigned int k = responding_terminal();
        return setup.plane
                   ? "current " + short_text(currents[k], 6) + " (" + setup.terminals[k] + ")"
                   : "current " + short_text(currents.back(), 6);
      }

      void add_point(const double bias, const double error)
      {
        const SolveReport &report = solution->last.report;
        Record more = {{"sweeps", double(report.sweeps)}, {"residual", report.residual}};
        if (estimator)
          more.emplace_back("current_error", error);
        append(more, calculation().drift_diffusion_columns());
        const Vector currents = calculation().answer().currents;
        curve.add(bias, currents, more);

        write_profiles(std::filesystem::path(setup.output.directory) /
                       point_profiles.name(solution->n_steps - 1));
        write_snapshot();
        log.progress(double(solution->n_steps) / double(voltages.size()),
                     "Bias " + short_text(bias, 6) + ": " + main_current(currents) + ", " +
                         work_of_last_point());
      }

      const Vector &voltages;
      std::optional<MeshErrorEstimator> estimator;
      IvCurve curve;
      double final_mesh_sweeps = 0; // of the last solve on the run's own mesh
      double mesh_error = 0;        // the largest of any point
      SolverError solver_error;     // likewise
    };
  }

  std::unique_ptr<Run> make_steady_run(const Setup &setup, const Family &family, Log &log)
  {
    return std::make_unique<SteadyRun>(setup, family, log);
  }
}
