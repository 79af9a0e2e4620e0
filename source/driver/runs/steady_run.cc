#include "adaptivity/accuracy.h"
#include "adaptivity/mesh_error.h"
#include "adaptivity/mesh_search.h"
#include "base/together.h"
#include "calculation/terminal_values.h"
#include "driver/runs/run.h"
#include "driver/runs/solver_error.h"
#include "output/result_names.h"
#include "output/transfer_figures.h"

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

    // The points of a stretch share a mesh, so that the differences of their currents mean
    // something. A new mesh takes over only with its first point, and until then the run keeps the
    // state of the last one. If the family has no stretches, a finer mesh starts the sweep anew.
    class SteadyRun final : public Run
    {
    public:
      SteadyRun(const Setup &setup, const Family &family, const Grid &grid, Log &log,
                const Calculation *start)
          : Run(setup, family, grid, log),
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
        if (start != nullptr)
        {
          estimator->start_near(*start);
          calculation().start_near(*start);
        }
      }

      Status advance() override
      {
        has_new_point = false;
        if (setup.is_bias_sweep() && !begin_stretch())
          return Status::interrupted;

        std::optional<MeshError> error = borrowed_error();
        const bool estimates =
            estimator && !error && (!setup.mesh.is_fixed() || solution->n_steps == largest_point());
        std::optional<Answer> reference;
        const Status status = attempt(
            [&] { return StepTrial{solve_point(estimates ? &error : nullptr, reference)}; });
        if (is_failure(status) && estimator)
          error = MeshError::unknown();
        if (status != Status::interrupted && (estimates || is_failure(status)) && error &&
            refine(*error, status == Status::converged && !is_foreseen))
          return Status::converged;
        if (status != Status::converged)
          return status;

        if (estimates && next_bias())
          known_errors.add(*next_bias(), *error);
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

      Record terminal_columns() const override
      {
        Record columns = Run::terminal_columns();
        if (setup.is_device)
          append(columns, doubt_columns(calculation().answer(), charge_error));
        append(columns, transfer_columns());
        return columns;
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
        if (archive.version() >= 3)
        {
          std::size_t end = candidate ? solution->n_steps : stretch_end; // its mesh is not saved
          archive.exchange_number("run/stretch_end", end);
          stretch_end = archive.may_restore() ? end : stretch_end;
          archive.exchange_number("run/charge_error", charge_error);
        }
      }

      void remove_later_files() const override
      {
        Run::remove_later_files();
        on_first_rank(setup.ranks, [this]
                      { point_profiles.remove_from(solution->n_steps, setup.output.directory); });
      }

      void write_files_of_step() override
      {
        if (solution->n_steps == 0) // a finer mesh has started the sweep anew
          remove_later_files();
        if (!has_new_point)
          return;
        write_profiles(std::filesystem::path(setup.output.directory) /
                       point_profiles.name(solution->n_steps - 1));
        write_snapshot();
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

      Calculation &solving() const { return candidate ? *candidate : calculation(); }

      // Choose the mesh, unless the next point has one. Returns false if interrupted.
      bool begin_stretch()
      {
        const std::size_t first = solution->n_steps;
        if (first < stretch_end)
          return true;
        const Stopwatch watch;
        const std::optional<Family::Stretch> stretch = family.stretch_from(first);
        work.add_seconds(watch.seconds());
        if (!stretch)
          return adapt_grid();

        // The first point refines the mesh too, before any other depends on it.
        const auto [lowest, highest] =
            std::minmax_element(voltages.begin() + first, voltages.begin() + stretch->end);
        std::set<double> ends = {*lowest, *highest};
        ends.erase(voltages[first]);
        if (setup.mesh.is_fixed() || !setup.is_device)
          ends.clear();
        calculation().rest();
        const double share = double(first) / double(voltages.size());
        const auto progress = show_progress(share, share);
        const std::optional<Grid> grid = adapted(stretch->grid, ends);
        if (!grid)
          return false;
        if (*grid != calculation().grid())
        {
          log.note("Mesh from the bias " + short_text(voltages[first], 6) + ": " +
                   family.describe(*grid));
          go_on_with(*grid);
        }
        stretch_end = stretch->end;
        return true;
      }

      void go_on_with(const Grid &grid)
      {
        candidate.reset();
        if (solution->n_steps == 0 || !family.has_costly_solves())
          return use_grid(grid);
        calculation().rest();
        candidate = family.calculation(grid, setup.solver, Family::Purpose::results);
        if (estimator)
          estimator.emplace(setup, family, grid);
      }

      // Returns whether there is another mesh to try. The present one may not have been solved on.
      bool refine(const MeshError &error, const bool is_solved)
      {
        const std::optional<Grid> grid = search.next(family, solving().grid(), error);
        if (!grid)
          return false;
        log.note("On this mesh " + (error.is_known() ? describe(error) : "the solver fails") +
                 (search.has_gone_back ? "; going back to " : "; refining to ") +
                 family.describe(*grid));
        MeshErrorEstimator next = estimator->successor(*grid, is_solved ? &solving() : nullptr);
        go_on_with(*grid);
        estimator.emplace(std::move(next));
        return true;
      }

      // Where points like the next have met the tolerance, it needs no estimate of its own.
      std::optional<MeshError> borrowed_error() const
      {
        if (!next_bias() || setup.mesh.is_fixed())
          return std::nullopt;
        const std::optional<MeshError> error = known_errors.standing_for(*next_bias(), family);
        if (error && error->largest() <= setup.mesh.tolerance)
          return error;
        return std::nullopt;
      }

      // On a fixed mesh, the error is estimated only there.
      std::size_t largest_point() const { return index_of_largest(voltages); }

      // Whose current gives the conductance. A gate's own would say nothing, so the drain's serves,
      // which is the last terminal of the channel.
      unsigned int responding_terminal() const
      {
        const std::set<unsigned int> channel = setup.channel_terminals();
        return channel.size() < 2 || channel.count(setup.swept_terminal) > 0 ? setup.swept_terminal
                                                                             : *channel.rbegin();
      }

      // A whole curve has them if it sweeps a gate, while a bias drives the channel.
      Record transfer_columns() const
      {
        double gate_length = 0;
        for (const Contact &contact : setup.contacts)
          if (setup.is_swept(contact) && !contact.is_doped())
            gate_length = std::max(gate_length, contact.to - contact.from);
        if (!setup.is_device || gate_length == 0 || responding_terminal() == setup.swept_terminal ||
            voltages.size() < 2 || !is_finished() || setup.channel_bias(0, std::nullopt) == 0)
          return {};
        const auto [biases, currents] = curve.points();
        return transfer_figures({biases, currents, gate_length, setup.channel_bias(0, std::nullopt),
                                 calculation().answer().least_resolved});
      }

      void begin()
      {
        if (setup.is_device)
          estimator.emplace(setup, family, calculation().grid());
        curve = setup.plane ? IvCurve(setup.terminals, responding_terminal()) : IvCurve();
        if (setup.is_device)
          curve.add_capacitance(charge_column(setup, setup.swept_terminal));
        final_mesh_sweeps = std::nan("");
        mesh_error = charge_error = std::nan("");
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

      // The run's own solve comes last, so that an interrupt leaves its state as it was. The sweeps
      // of the reference are not counted, since they would spoil a comparison of the paper's
      // methods. The mesh's error is estimated if there is a place for it.
      SolveReport solve_point(std::optional<MeshError> *error, std::optional<Answer> &reference)
      {
        const double n_points = std::max(double(voltages.size()), 1.);
        const double start = double(solution->n_steps) / n_points, end = start + 1 / n_points;
        const double middle = error != nullptr ? 0.6 * start + 0.4 * end : start;
        SolveReport report;
        if (error != nullptr)
        {
          const auto progress = show_progress(start, middle);
          report = estimator->solve(next_bias(), solving());
          *error = search.has_gone_back ? std::nullopt
                                        : estimator->foreseen_error(solving().grid(), next_bias());
          if (is_foreseen = error->has_value(); is_foreseen)
            return report;
        }
        if (report.status != Status::interrupted && !solving().bounds_solver_error())
        {
          const auto second = family.calculation(solving().grid(), reference_solver(setup),
                                                 Family::Purpose::comparison);
          report.status = second->solve_steady(next_bias()).status;
          if (report.status == Status::converged)
            reference = second->answer();
        }
        if (report.status == Status::interrupted)
          return report;
        const auto progress = show_progress(middle, end);
        const SolveReport own = solving().solve_steady(next_bias());
        if (own.status != Status::interrupted)
          final_mesh_sweeps = own.sweeps;
        report.append(own);
        if (error != nullptr && own.status == Status::converged)
          *error = estimator->error_of(solving(), next_bias());
        return report;
      }

      // A costly mesh may have no answer yet, to which the error could refer.
      std::string describe(const MeshError &error) const
      {
        if (family.has_costly_solves())
          return "the error is about " + percent(error.largest());
        return describe_error(setup, solving().answer(), error);
      }

      void review(const MeshError &error)
      {
        mesh_error = std::fmax(mesh_error, error.total());
        charge_error = std::fmax(charge_error, error.of_charges);
        profiles_are_confirmed =
            (solution->n_steps == 0 || profiles_are_confirmed) && confirms_profiles(setup, error);
        const Answer answer = calculation().answer();
        warn_of_mesh_error(setup, answer, error, calculation().warnings());
        if (!setup.is_bias_sweep())
          log.note("Steady state after " + work_of_last_point() + "; " +
                   describe_accuracy(setup, answer, error));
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
        if (candidate)
        {
          candidate->follow(calculation());
          solution->calculation = std::move(candidate);
        }
        search = {};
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
          add_point(*bias, error);
      }

      // A capacitor passes no current, so its charge is shown.
      std::string main_result(const Answer &answer) const
      {
        if (setup.is_device && setup.plane && answer.is_at_rest &&
            has_capacitance(setup, setup.swept_terminal))
          return "charge " + short_text(answer.charges[setup.swept_terminal], 6) + " (" +
                 setup.terminals[setup.swept_terminal] + ")";
        const unsigned int k = setup.plane ? responding_terminal() : 1;
        return (answer.is_unresolved() ? "current below " + short_text(answer.least_resolved, 2)
                                       : "current " + short_text(answer.currents[k], 6)) +
               (setup.plane ? " (" + setup.terminals[k] + ")" : "");
      }

      void add_point(const double bias, const std::optional<MeshError> &error)
      {
        const SolveReport &report = solution->last.report;
        const Answer answer = calculation().answer();
        Record more = {{"sweeps", double(report.sweeps)}, {"residual", report.residual}};
        if (estimator)
          more.emplace_back("current_error", error ? error->total() : std::nan(""));
        append(more, calculation().drift_diffusion_columns());
        append(more, charge_columns(setup, answer.charges));
        if (setup.is_device)
          append(more, doubt_columns(answer, error ? error->of_charges : std::nan("")));
        append(more, calculation().carrier_columns());
        curve.add(bias, answer.currents, more);
        calculation().review_velocities();
        has_new_point = true;
        const std::string line = "Bias " + short_text(bias, 6) + ": " + main_result(answer) + ", " +
                                 work_of_last_point();
        if (family.has_costly_solves()) // whose own lines of progress would crowd this one out
          log.note(line);
        else
          log.progress(double(solution->n_steps) / double(voltages.size()), line);
      }

      const Vector &voltages;
      std::size_t stretch_end = 0;
      bool has_new_point = false;             // from the last call of advance()
      std::unique_ptr<Calculation> candidate; // on a new mesh that has no point yet
      MeshSearch search;                      // of the next point
      bool is_foreseen = false;               // its last error, without a solve on its own mesh
      std::optional<MeshErrorEstimator> estimator;
      IvCurve curve;
      double final_mesh_sweeps = 0; // of the last solve on the run's own mesh
      double mesh_error = 0;        // the largest of any point
      double charge_error = 0;      // likewise
      SolverError solver_error;     // likewise
    };
  }

  std::unique_ptr<Run> make_steady_run(const Setup &setup, const Family &family, const Grid &grid,
                                       Log &log, const Calculation *start)
  {
    return std::make_unique<SteadyRun>(setup, family, grid, log, start);
  }
}
