#include <boltzsweep/driver/program.h>

#include "base/machine.h"
#include "base/together.h"
#include "driver/command_line/command_line.h"
#include "output/terminal_columns.h"
#include "output/transfer_figures.h"

#include <boltzsweep/base/interrupts.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/base/runtime.h>
#include <boltzsweep/base/threads.h>
#include <boltzsweep/driver/simulation.h>
#include <boltzsweep/driver/study.h>
#include <boltzsweep/output/checkpoint.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    int exit_status(const Status status)
    {
      if (status == Status::interrupted) // the signal may have come to another rank
        return Ending::interrupted + (pending_interrupt() != 0 ? pending_interrupt() : 1);
      return status == Status::converged ? Ending::done : Ending::solver_failed;
    }

    // No rank ends early, since mpirun would then kill the others while they write their
    // checkpoints.
    int agree_on(const Ending &own, Log &log)
    {
      const Communicator ranks = Communicator::world();
      const Ending worst = worst_of(ranks, own);
      if (ranks.rank() == 0 && !worst.message.empty())
        log.warn(worst.line());
      return worst.status;
    }

    // Before the first step or steady point there is only the initial state, which is no result.
    std::string closing_line(const Configuration &configuration, const Record &summary)
    {
      const auto number = [&](const std::string &name)
      { return short_text(number_of(summary, name), 7); };
      std::string currents;
      for (const auto &[column, value] : summary)
        if (is_terminal_current(column) && number_of(summary, "steps") > 0)
          currents += (currents.empty() ? "; currents: " : ", ") + number(column) + " (" +
                      column.substr(current_prefix.size()) + ")";
      if (!currents.empty() && configuration.is_physical())
        currents += ' ' + current_unit_name(configuration.is_plane());
      const std::string figures = describe_transfer(summary);
      return (figures.empty() ? "" : figures + '\n') + "Sweeps: " + number("sweeps") + currents;
    }

    // Lock the directory, and clear it unless the run resumes. Returns whether it does.
    bool prepare(const Request &request, const std::string &results,
                 std::optional<OutputDirectory> &directory, Log &log)
    {
      if (request.resumes && !request.may_start && !std::filesystem::is_directory(results))
        throw InputError("--resume: there is no directory " + results);
      directory.emplace(results).warn_if_unlocked(log);
      const bool resumes = request.resumes && (!request.may_start || has_checkpoint(results));
      if (!resumes)
        directory->set_results_aside(log);
      return resumes;
    }

    int run_single(const Request &request, const Communicator &world, Log &log)
    {
      const Configuration configuration(request.assignments);
      if (!configuration.is_plane() && world.rank() > 0)
        return Ending::done;
      const Communicator ranks = configuration.is_plane() ? world : Communicator();
      const std::string &results = configuration.output.directory;
      try
      {
        Simulation simulation(configuration, log, ranks);
        std::optional<OutputDirectory> directory;
        const bool resumes =
            ask_first_rank(ranks, [&] { return prepare(request, results, directory, log); });
        const Status status = resumes ? simulation.resume() : simulation.run();
        if (ranks.rank() == 0)
        {
          log.note(closing_line(configuration, simulation.summary()));
          log.note("The results are in " + results);
        }
        return exit_status(status);
      }
      catch (const InputError &error)
      {
        throw InputError(configuration.parameters.explain(error, request.file));
      }
    }

    void validate(const Request &request, const Study &study, const Communicator &ranks, Log &log)
    {
      const Communicator group = study.group_in(ranks, request.ranks_per_case);
      if (group.size() == 1 && ranks.rank() > 0)
        return;
      Log silent(Log::Level::nothing);
      const double bytes = study.memory_needed(group, ranks.rank() == 0 ? log : silent);
      if (ranks.rank() == 0)
        log.note(
            request.file + " is valid, and needs about " + short_text(bytes / 1e9, 2) +
            " GB of memory" +
            (group.size() > 1 ? " for each of " + std::to_string(group.size()) + " ranks" : ""));
    }

    int carry_out(const Request &request, const Study &study, Log &log)
    {
      const Communicator ranks = Communicator::world();
      set_thread_limit(request.n_threads.value_or(share_of_cores()));
      if (ranks.rank() == 0)
        for (const std::string &warning : request.warnings)
          log.warn("Warning: " + warning);
      if (request.ranks_per_case && !study.is_wanted())
        throw InputError("--ranks-per-case needs a scan or a refinement study");
      if (request.only_validates)
      {
        validate(request, study, ranks, log);
        return Ending::done;
      }

      catch_interrupts(); // from here on, there is something to save
      if (!study.is_wanted())
        return run_single(request, ranks, log);
      const bool resumes = request.resumes && (!request.may_start || ranks.any(study.has_begun()));
      return exit_status(study.run(resumes, log, study.group_in(ranks, request.ranks_per_case)));
    }
  }

  int run_program(int argc, char **argv)
  {
    // The flags that only print a text are served without the time that MPI takes to start.
    std::optional<Request> request;
    std::exception_ptr bad_request;
    try
    {
      request = read_command_line(argc, argv);
      if (!request)
        return Ending::done;
    }
    catch (...)
    {
      bad_request = std::current_exception();
    }

    exit_at_interrupts();
    int n_words =
        std::min(argc, 1); // the libraries must not see our flags: Kokkos aborts at --threads
    const Runtime runtime(n_words, argv);
    exit_at_interrupts(); // again, because PETSc has set handlers of its own
    Log log(request ? request->log_level : Log::Level::warnings);
    Ending ending;
    try
    {
      std::optional<Study> study;
      together(Communicator::world(),
               [&]
               {
                 if (bad_request)
                   std::rethrow_exception(bad_request);
                 study.emplace(request->assignments, request->file);
               });
      ending.status = carry_out(*request, *study, log);
    }
    catch (...)
    {
      ending = ending_for_exception();
    }
    return agree_on(ending, log);
  }
}
