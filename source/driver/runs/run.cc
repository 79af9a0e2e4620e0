#include "driver/runs/run.h"

#include "adaptivity/mesh_error.h"
#include "base/together.h"
#include "calculation/terminal_values.h"
#include "output/result_names.h"

#include <boltzsweep/base/numbers.h>

namespace boltzsweep
{
  namespace
  {
    const ResultName history_file("history.csv");
  }

  Run::Run(const Setup &setup, const Family &family, const Grid &grid, Log &log)
      : setup(setup),
        family(family),
        log(log),
        solution(std::in_place, setup, family, grid),
        work(setup.output, log)
  {
  }

  void Run::use_grid(const Grid &grid)
  {
    const Grid last_good = calculation().grid();
    try
    {
      solution.emplace(setup, family, grid); // which frees the old one first, to make room
    }
    catch (const InputError &) // the run ends, and still needs a state to write
    {
      abort_unless_all_failed(setup.ranks);
      solution.emplace(setup, family, last_good);
      throw;
    }
  }

  bool Run::adapt_grid()
  {
    if (is_adapted || !setup.is_device || setup.mesh.is_fixed())
      return true;
    if (family.has_costly_solves())
      log.note("Choosing the mesh, from the steady states at the lowest and the highest bias");
    const auto progress = show_progress(0, 0);
    const std::optional<Grid> grid =
        adapted(calculation().grid(), {setup.biases.front(), setup.biases.back()});
    if (!grid)
      return false;
    is_adapted = true;
    if (*grid != calculation().grid())
    {
      log.note("Refined to " + family.describe(*grid));
      use_grid(*grid);
    }
    return true;
  }

  std::optional<Grid> Run::adapted(const Grid &grid, const std::set<double> &biases)
  {
    const Stopwatch watch;
    AdaptedGrid result = adapt_to_biases(setup, family, grid, biases);
    if (result.work.status == Status::interrupted)
      return std::nullopt;
    result.work.notes.clear();
    work.add(result.work, watch.seconds(), solution->n_steps + 1);
    profiles_are_confirmed = result.profiles_are_confirmed;
    known_errors = result.errors;
    return result.grid;
  }

  Status Run::attempt(const std::function<StepTrial()> &solve)
  {
    serialize_solvers(backup.for_saving());
    const Stopwatch watch;
    const StepTrial trial = solve();
    const Status status = trial.report.status;
    if (status != Status::interrupted)
    {
      work.add(trial.report, watch.seconds(), solution->n_steps + 1);
      solution->last = trial;
    }
    if (status != Status::converged)
      serialize_solvers(backup.for_restoring());
    return status;
  }

  std::unique_ptr<IterationProgress> Run::show_progress(const double from, const double to) const
  {
    if (!family.has_costly_solves())
      return nullptr;
    return std::make_unique<IterationProgress>(
        [this, from, to](const double share, const double error) {
          log.progress(from + share * (to - from), "Solving; the error is " + short_text(error, 2));
        },
        [this](const std::string &text) { log.note(text); });
  }

  void Run::add_history(const Record &more)
  {
    const Stopwatch watch;
    Record columns = more;
    append(columns, Run::terminal_columns());
    solution->add_history(columns);
    work.add_seconds(watch.seconds());
  }

  void Run::serialize(Archive &archive)
  {
    Grid grid = calculation().grid();
    grid.serialize(archive);
    if (grid != calculation().grid())
      use_grid(grid);
    solution->serialize(archive);
    work.serialize(archive);
    archive.exchange_number("run/is_adapted", is_adapted);
    if (archive.version() >= 2)
      archive.exchange_number("run/profiles_are_confirmed", profiles_are_confirmed);
  }

  Record Run::terminal_columns() const
  {
    Record columns = charge_columns(setup, calculation().charges());
    append(columns, calculation().carrier_columns());
    return columns;
  }

  void Run::write_snapshot()
  {
    if (setup.output.writes_vtu)
      calculation().write_snapshot(calculation().time());
  }

  void Run::write_tables() const
  {
    solution->history.write(setup.output.directory / history_file);
    work.write_residuals();
  }

  void Run::write_profiles(const std::filesystem::path &file) const
  {
    CsvTable table;
    for (const Record &row : calculation().profiles())
      table.add(row);
    on_first_rank(setup.ranks, [&] { table.write(file); });
  }
}
