#include <boltzsweep/driver/program.h>

#include "base/together.h"
#include "driver/command_line/command_line.h"
#include "output/terminal_columns.h"

#include <boltzsweep/base/interrupts.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/base/runtime.h>
#include <boltzsweep/base/threads.h>
#include <boltzsweep/driver/simulation.h>
#include <boltzsweep/driver/study.h>
#include <boltzsweep/output/checkpoint.h>

#include <thread>

namespace boltzsweep
{
  namespace
  {
    enum ExitStatus
    {
      done = 0,
      solver_failed = 1,
      bad_input = 2,
      cannot_write = 3,
      interrupted = 128 // plus the number of the signal
    };

    struct Ending
    {
      int status = done;
      std::string message;
    };

    int exit_status(const Status status)
    {
      if (status == Status::interrupted) // the signal may have come to another rank
        return interrupted + (pending_interrupt() != 0 ? pending_interrupt() : 1);
      return status == Status::converged ? done : solver_failed;
    }

    // Call this while an exception is being handled.
    Ending ending_for_exception()
    {
      try
      {
        throw;
      }
      catch (const FailureOnOtherRank &)
      {
        return {};
      }
      catch (const InputError &error)
      {
        return {bad_input, error.what()};
      }
      catch (const OutputError &error)
      {
        return {cannot_write, error.what()};
      }
      catch (const std::filesystem::filesystem_error &error)
      {
        return {cannot_write,
                "cannot write " + error.path1().string() + ": " + error.code().message()};
      }
      catch (const std::bad_alloc &)
      {
        return {solver_failed, "out of memory; use fewer Mesh/X cells or Mesh/V cells"};
      }
      catch (const std::exception &error)
      {
        return {solver_failed, error.what()};
      }
    }

    // All ranks end with the highest status, and the first that has it gives the message. None ends
    // early, since mpirun would then kill the others while they write their checkpoints.
    int agree_on(const Ending &own, Log &log)
    {
      const Communicator ranks = Communicator::world();
      ranks.wait_for_all();
      const auto status = static_cast<int>(ranks.max(own.status));
      const double priority = own.status == status ? ranks.size() - ranks.rank() : 0;
      if (ranks.max(priority) == priority && !own.message.empty())
        log.warn("boltzsweep: " + own.message);
      return status;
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
      return "Sweeps: " + number("sweeps") + currents;
    }

    int run_single(const Request &request, Log &log)
    {
      const Configuration configuration(request.assignments);
      const std::string &results = configuration.output.directory;
      try
      {
        Simulation simulation(configuration, log);
        if (request.resumes && !request.may_start && !std::filesystem::is_directory(results))
          throw InputError("--resume: there is no directory " + results);
        const OutputDirectory directory(results);
        directory.warn_if_unlocked(log);
        const bool resumes = request.resumes && (!request.may_start || has_checkpoint(results));
        if (!resumes)
          directory.set_results_aside(log);
        const Status status = resumes ? simulation.resume() : simulation.run();

        log.note(closing_line(configuration, simulation.summary()));
        log.note("The results are in " + results);
        return exit_status(status);
      }
      catch (const InputError &error)
      {
        throw InputError(configuration.parameters.explain(error, request.file));
      }
    }

    int carry_out(const Request &request, const Study &study, Log &log)
    {
      const Communicator ranks = Communicator::world();
      const bool is_first = ranks.rank() == 0;
      set_thread_limit(
          request.n_threads.value_or(ranks.size() > 1 ? 1 : std::thread::hardware_concurrency()));
      if (is_first)
        for (const std::string &warning : request.warnings)
          log.warn("Warning: " + warning);
      if (request.only_validates)
      {
        if (is_first)
        {
          log.note(request.file + " is valid, and needs about " +
                   short_text(study.memory_needed() / 1e9, 2) + " GB of memory");
        }
        return done;
      }

      catch_interrupts(); // from here on, there is something to save
      if (!study.is_wanted())
        return is_first ? run_single(request, log) : done;
      const bool resumes = request.resumes && (!request.may_start || ranks.any(study.has_begun()));
      return exit_status(study.run(resumes, log));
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
        return done;
    }
    catch (...)
    {
      bad_request = std::current_exception();
    }

    exit_at_interrupts();
    const Runtime runtime(argc, argv);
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
