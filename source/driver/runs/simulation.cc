#include <boltzsweep/driver/simulation.h>

#include "base/together.h"
#include "driver/runs/computation.h"
#include "driver/runs/fixed_keys.h"
#include "driver/runs/saved_input.h"
#include "driver/runs/summary.h"
#include "output/shared_checkpoint.h"
#include "paper_family/paper_family.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/driver/device_solver.h>
#include <boltzsweep/driver/refinement.h>
#include <boltzsweep/input/text.h>

namespace boltzsweep
{
  namespace
  {
    const ResultName summary_file("summary.json");
    const ResultName profiles_file("profiles.csv");

    std::string swept_datum(const Setup &setup)
    {
      if (!setup.is_device)
        return "Boundary/Right potential";
      return setup.plane || setup.swept_terminal == 0
                 ? "the bias of " + in_quotes(setup.terminals[setup.swept_terminal])
                 : "Device/Bias";
    }
  }

  // The solver does the work, and this keeps the files.
  struct Simulation::Implementation
  {
    Implementation(const Configuration &configuration, Log &log_of_first, const Communicator &ranks)
        : parameters(configuration.parameters),
          log(ranks.rank() == 0 ? log_of_first : silent),
          solver(configuration, &log, ranks),
          setup(computation_of(solver).setup),
          directory(setup.output.directory),
          run(computation_of(solver).run.get())
    {
    }

    void serialize(Archive &archive)
    {
      serialize_fixed_keys(parameters, setup, archive);
      run->serialize(archive);
    }

    void save()
    {
      write_checkpoint(setup.ranks, directory, [this](Archive &archive) { serialize(archive); });
    }

    void write_tables() const
    {
      on_first_rank(setup.ranks, [this] { run->write_tables(); });
    }

    void announce();
    Status advance_to_end();
    Status write_results(Status status);
    bool rescue();
    Status complete();
    Status resume();

    const Parameters &parameters;
    Log silent{Log::Level::nothing};
    Log &log;
    DeviceSolver solver;
    Setup &setup;
    std::filesystem::path directory;
    Run *run;
    Record summary;
  };

  void Simulation::Implementation::announce()
  {
    if (const std::string description = run->calculation().description(); !description.empty())
      log.note(description);
    if (setup.is_bias_sweep())
      log.note("Bias sweep: " +
               (setup.voltages.size() == 1
                    ? "one steady state at "
                    : std::to_string(setup.voltages.size()) + " steady states from " +
                          short_text(setup.voltages.front(), 6) + " to ") +
               short_text(setup.voltages.back(), 6) + ", in place of " + swept_datum(setup) +
               " and the section Time");
  }

  Status Simulation::Implementation::advance_to_end()
  {
    const unsigned int interval = setup.output.checkpoint_interval;
    Stopwatch since_checkpoint, since_tables;
    std::optional<std::size_t> n_saved;
    while (!solver.is_finished())
    {
      if (const Status status = solver.advance(); status != Status::converged)
        return status;
      run->write_files_of_step();
      if (run->is_finished() || run->progress().n_steps == n_saved)
        continue;

      // A kill, or a failure of one rank, leaves no time to write. So a sweep's points are written
      // as they come, as often as that costs little beside their solves.
      constexpr double seconds_between_tables = 0.2, seconds_between_checkpoints = 20;
      const auto is_due = [&](const Stopwatch &since, const double seconds)
      { return setup.is_bias_sweep() && setup.ranks.any(since.seconds() > seconds); };
      const bool saves = (interval > 0 && run->progress().n_steps % interval == 0) ||
                         is_due(since_checkpoint, seconds_between_checkpoints);
      if (saves)
      {
        save();
        n_saved = run->progress().n_steps;
        since_checkpoint = {};
      }
      if (saves || is_due(since_tables, seconds_between_tables))
      {
        write_tables();
        since_tables = {};
      }
    }
    return Status::converged;
  }

  // The summary comes last: where it stands, the other files are whole.
  Status Simulation::Implementation::write_results(Status status)
  {
    // After an interrupt a kill may follow, so the checkpoint comes first. It also leaves out the
    // snapshot of a state at which the run merely stopped.
    if (status != Status::converged)
      save();
    run->write_snapshot();
    run->write_profiles(directory / profiles_file);
    write_tables();
    if (status == Status::converged)
      save();
    status = solver.conclude();
    summary = solver.summary();
    on_first_rank(setup.ranks, [this] { write_json(directory / summary_file, summary); });
    return status;
  }

  // Returns false if that fails too. The cause of the first failure matters more than this one's.
  bool Simulation::Implementation::rescue()
  {
    if (!run->has_result())
      return true;
    try
    {
      run->calculation().rest();
      write_tables();
      save();
      log.warn(
          "The finished steps are saved, and the same command with --resume goes on from there.");
      return true;
    }
    catch (const std::exception &)
    {
      return false;
    }
  }

  Status Simulation::Implementation::complete()
  {
    on_first_rank(setup.ranks,
                  [this]
                  {
                    log.keep_in(directory);
                    write_saved_input(parameters, setup);
                  });
    announce();
    Status status = Status::not_converged;
    try
    {
      status = advance_to_end();
    }
    catch (const InputError &) // in data at a time that the check before the run did not sample
    {
      abort_unless_all_failed(setup.ranks);
      write_results(status);
      throw;
    }
    catch (const OutputError &)
    {
      throw;
    }
    catch (const std::exception &) // such as a lack of memory
    {
      abort_unless_all_failed(setup.ranks);
      if (!rescue())
        abort_unless_all_failed(setup.ranks);
      throw;
    }
    status = write_results(status);
    if (status != Status::converged)
      log.warn(advice_for(setup, *run, status));
    return status;
  }

  Status Simulation::Implementation::resume()
  {
    try
    {
      const auto restore = [this](Archive &archive) { serialize(archive); };
      all_or_abort(setup.ranks, [&] { read_checkpoint(setup.ranks, directory, restore, log); });
    }
    catch (const InputError &error)
    {
      throw ResumeError(error);
    }
    summary = read_json(directory / summary_file);
    const auto is_finished = [this]
    {
      return run->is_finished() && value_of(summary, "status") == Value("converged") &&
             number_of(summary, "final_time") == run->calculation().time();
    };
    if (ask_first_rank(setup.ranks, is_finished))
    {
      log.note("The run is finished; nothing is changed.");
      return Status::converged;
    }
    log.note("Going on after step " + std::to_string(run->progress().n_steps));
    on_first_rank(setup.ranks,
                  [this]
                  {
                    for (const ResultName *name : {&summary_file, &profiles_file})
                      std::filesystem::remove(directory / *name);
                  });
    run->remove_later_files();
    return complete();
  }

  Simulation::Simulation(const Configuration &configuration, Log &log)
      : Simulation(configuration, log, Communicator())
  {
  }

  Simulation::Simulation(const Configuration &configuration, Log &log, const Communicator &ranks)
  {
    implementation = all_or_abort(
        ranks, [&] { return std::make_unique<Implementation>(configuration, log, ranks); });
  }

  Simulation::~Simulation() = default;

  Status Simulation::run()
  {
    return all_or_abort(implementation->setup.ranks, [this] { return implementation->complete(); });
  }

  Status Simulation::resume()
  {
    return all_or_abort(implementation->setup.ranks, [this] { return implementation->resume(); });
  }

  double Simulation::memory_needed() const
  {
    return computation_of(implementation->solver)
        .family->memory_needed(implementation->run->calculation().grid());
  }

  std::string Simulation::description() const
  {
    return all_or_abort(implementation->setup.ranks,
                        [this] { return implementation->run->calculation().description(); });
  }

  const Record &Simulation::summary() const
  {
    return implementation->summary;
  }

  std::vector<Record> Simulation::profiles() const
  {
    return all_or_abort(implementation->setup.ranks,
                        [this] { return implementation->run->calculation().profiles(); });
  }

  const State &Simulation::state() const
  {
    return state_of(implementation->run->calculation());
  }

  const Mesh &Simulation::mesh() const
  {
    return mesh_of(implementation->run->calculation());
  }

  Record errors_against(const Simulation &run, const Simulation &finer)
  {
    const Calculation &own = run.implementation->run->calculation();
    const Calculation &reference = finer.implementation->run->calculation();
    return all_or_abort(run.implementation->setup.ranks,
                        [&] { return own.errors_against(reference); });
  }
}
