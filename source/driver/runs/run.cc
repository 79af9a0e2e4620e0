#include "driver/runs/run.h"

#include "base/together.h"
#include "driver/runs/mesh_error.h"
#include "output/result_names.h"

#include <boltzsweep/base/numbers.h>

namespace boltzsweep
{
  namespace
  {
    const ResultName history_file("history.csv");
  }

  Run::Run(const Setup &setup, const Family &family, Log &log)
      : setup(setup),
        family(family),
        log(log),
        solution(std::in_place, setup, family, family.first_grid()),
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
    const Stopwatch watch;
    AdaptedGrid adapted = adapt_to_biases(setup, family, calculation().grid());
    if (adapted.work.status == Status::interrupted)
      return false;
    is_adapted = true;
    adapted.work.notes.clear();
    work.add(adapted.work, watch.seconds(), 1);
    if (adapted.grid != calculation().grid())
    {
      log.note("Refined to " + family.describe(adapted.grid));
      use_grid(adapted.grid);
    }
    profiles_are_confirmed = adapted.profiles_are_confirmed;
    known_errors = adapted.errors;
    return true;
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
        });
  }

  void Run::add_history(const Record &more)
  {
    const Stopwatch watch;
    solution->add_history(more);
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
