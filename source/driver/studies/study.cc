// Running the cases of a study.

#include <boltzsweep/driver/study.h>

#include "base/together.h"
#include "driver/runs/saved_input.h"
#include "driver/studies/interrupt_relay.h"
#include "driver/studies/study_files.h"

#include <boltzsweep/base/files.h>
#include <boltzsweep/base/interrupts.h>
#include <boltzsweep/driver/refinement.h>
#include <boltzsweep/output/checkpoint.h>

#include <algorithm>

namespace boltzsweep
{
  namespace fs = std::filesystem;

  namespace
  {
    // A group of ranks claims a combination by making a folder in this one.
    const std::string claims = "claims" + unfinished_suffix;

    struct Case
    {
      explicit Case(const std::vector<Assignment> &assignments) : configuration(assignments) {}

      // Go on from the checkpoint. Without one that fits, start anew and keep the earlier files.
      Status complete(const std::string &file, const Communicator &group, Log &study_log)
      {
        std::optional<OutputDirectory> held;
        on_first_rank(group, [&] { held.emplace(configuration.output.directory); });
        if (ask_first_rank(group,
                           [this] { return has_checkpoint(configuration.output.directory); }))
          try
          {
            return simulation.emplace(configuration, log, group).resume();
          }
          catch (const ResumeError &error)
          {
            study_log.warn("Warning: " + configuration.output.directory +
                           " starts anew, and its files move to a folder earlier-N: " +
                           configuration.parameters.explain(error, file));
          }
        simulation.emplace(configuration, log, group);
        on_first_rank(group, [&] { held->set_results_aside(log); });
        return simulation->run();
      }

      Configuration configuration;
      Log log{Log::Level::nothing};
      std::optional<Simulation> simulation;
    };

    bool has_converged(const Record &row)
    {
      return value_of(row, "status") == Value("converged");
    }
  }

  // The finest level comes first: without an exact solution it is the others' reference.
  void Study::run_combination(const std::size_t combination, const Communicator &group,
                              Log &log) const
  {
    std::vector<Record> rows(n_levels());
    std::unique_ptr<Case> reference;
    for (std::size_t level = n_levels(); level-- > 0;)
    {
      Record &row = rows[level];
      auto one = std::make_unique<Case>(assignments_of(combination, level, row));
      const Configuration &configuration = one->configuration;
      try
      {
        if (one->complete(file, group, log) == Status::interrupted)
          return;
        append(row, one->simulation->summary());
      }
      catch (const InputError &error)
      {
        append(row, {{"status", "bad_input"},
                     {"warnings", configuration.parameters.explain(error, file)}});
      }
      log.note(std::get<std::string>(value_of(row, "case")) + ": " +
               std::get<std::string>(value_of(row, "status")));

      const bool is_comparable = has_converged(row) && configuration.exact_distribution.empty() &&
                                 configuration.exact_field.empty();
      if (is_comparable && reference)
        append(row, errors_against(*one->simulation, *reference->simulation));
      else if (is_comparable && level + 1 == n_levels())
        reference = std::move(one);
    }
    add_rates(levels, rows);
    on_first_rank(group,
                  [&]
                  {
                    for (std::size_t level = 0; level < n_levels(); ++level)
                    {
                      write_json(directory_of(combination, level) / row_file, rows[level]);
                      if (has_converged(rows[level]) && !keeps_checkpoints)
                        remove_checkpoints(directory_of(combination, level));
                    }
                  });
  }

  // Returns whether the study goes on with the defaults of the first release, with which it began.
  bool Study::prepare(const OutputDirectory &held, const bool resumes, Log &log) const
  {
    const bool is_same = is_stored();
    const bool was_begun_earlier = !is_same && with_first_defaults().is_stored();
    if (resumes && !is_same && !was_begun_earlier)
      throw InputError("--resume: " + directory.string() + " holds no study with these parameters");
    const bool goes_on =
        (is_same || was_begun_earlier) && (resumes || !fs::exists(directory / study_table));
    if (!goes_on)
    {
      held.set_results_aside(log, input_files());
      replace_file(directory / saved_parameters,
                   [this](std::ostream &out) { out << key_text() << checksum_text(); });
    }
    fs::remove_all(directory / claims);
    fs::create_directory(directory / claims);
    log.note(std::string(goes_on ? "Going on with " : "Running ") +
             std::to_string(n_combinations * n_levels()) + " cases");
    return goes_on && was_begun_earlier;
  }

  Status Study::run_cases(const Communicator &group, Log &log) const
  {
    const Communicator ranks = Communicator::world();
    Log silent(Log::Level::nothing);
    log.keep_in(directory);
    const auto claim = [this](const std::size_t k) {
      return stored_rows(k).empty() && fs::create_directory(directory / claims / std::to_string(k));
    };
    std::optional<InterruptRelay> relay;
    if (ranks.size() > group.size())
      relay.emplace(directory / claims / "interrupt");
    together(ranks,
             [&]
             {
               for (std::size_t k = 0; k < n_combinations && !group.any(pending_interrupt() != 0);
                    ++k)
                 if (ask_first_rank(group, [&] { return claim(k); }))
                   run_combination(k, group, group.rank() == 0 ? log : silent);
             });
    relay.reset();
    const bool is_interrupted = ranks.any(pending_interrupt() != 0);
    Status status = is_interrupted ? Status::interrupted : Status::converged;
    on_first_rank(ranks,
                  [&]
                  {
                    fs::remove_all(directory / claims);
                    if (is_interrupted)
                      log.warn("Interrupted; the same command goes on with the unfinished cases.");
                    else
                      status = write_tables(log);
                  });
    return ranks.any(is_failure(status)) ? Status::not_converged : status;
  }

  // Ranks with neighbouring numbers are likely to be on one machine, so they form a group.
  Communicator Study::group_in(const Communicator &ranks,
                               const std::optional<unsigned int> ranks_per_case) const
  {
    const unsigned int least_size = std::max(ranks_per_case.value_or(1), 1U);
    if (!Configuration(common).is_plane())
    {
      if (least_size > 1)
        throw InputError("--ranks-per-case needs Dimension = 2");
      return {};
    }
    const std::size_t n_groups =
        std::clamp<std::size_t>(ranks.size() / least_size, 1, n_combinations);
    return ranks.split(ranks.rank() * n_groups / ranks.size());
  }

  Status Study::run(const bool resumes, Log &log) const
  {
    return run(resumes, log, group_in(Communicator::world()));
  }

  Status Study::run(const bool resumes, Log &log, const Communicator &group) const
  {
    const Communicator ranks = Communicator::world();
    together(ranks,
             [&]
             {
               if (group.any(ranks.rank() == 0))
                 require_a_sound_case(group);
             });
    std::optional<OutputDirectory> held;
    const bool keeps_first_defaults =
        ask_first_rank(ranks,
                       [&]
                       {
                         held.emplace(directory).warn_if_unlocked(log);
                         return prepare(*held, resumes, log);
                       });
    return keeps_first_defaults ? with_first_defaults().run_cases(group, log)
                                : run_cases(group, log);
  }

  bool Study::has_begun() const
  {
    return fs::exists(directory / saved_parameters);
  }
}
