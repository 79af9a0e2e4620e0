#include <boltzsweep/driver/study.h>

#include <boltzsweep/base/files.h>
#include <boltzsweep/base/interrupts.h>
#include <boltzsweep/base/runtime.h>
#include <boltzsweep/driver/refinement.h>
#include <boltzsweep/output/checkpoint.h>
#include <boltzsweep/output/output_directory.h>

#include <algorithm>

namespace boltzsweep
{
  namespace fs = std::filesystem;

  namespace
  {
    // A rank claims a combination by making a folder in this one.
    const std::string claims = "claims" + unfinished_suffix;

    // A case goes on from its checkpoint, if it has a sound one.
    Status complete(std::optional<Simulation> &simulation, const Configuration &configuration,
                    Log &log)
    {
      const fs::path directory = configuration.output.directory;
      if (!fs::is_empty(directory))
        try
        {
          return simulation.emplace(configuration, log).resume();
        }
        catch (const InputError &)
        {
          for (const fs::path &file : fs::directory_iterator(directory))
            fs::remove_all(file);
        }
      return simulation.emplace(configuration, log).run();
    }

    // All ranks wait for each other here, and a failure on one ends them all.
    template <typename Work>
    void together(const Work &work)
    {
      try
      {
        work();
      }
      catch (...)
      {
        Runtime::largest(1);
        throw;
      }
      if (Runtime::largest(0) != 0)
        throw OutputError("another rank has failed");
    }

    bool has_converged(const Record &row)
    {
      return value_of(row, "status") == Value("converged");
    }
  }

  void Study::prepare(const bool resumes, Log &log) const
  {
    fs::remove_all(directory / claims);
    fs::create_directory(directory / claims);
    log.note(std::string(resumes ? "Going on with " : "Running ") +
             std::to_string(n_combinations * n_levels()) + " cases");
    replace_file(directory / "parameters.prm",
                 [this](std::ostream &out) { out << parameter_text(); });
  }

  // The finest level comes first: without an exact solution it is the others' reference.
  void Study::run_combination(const std::size_t combination, Log &log) const
  {
    struct Run
    {
      explicit Run(const std::vector<Assignment> &assignments) : configuration(assignments) {}
      Configuration configuration;
      std::optional<Simulation> simulation;
    };

    Log silent(Log::Level::nothing);
    std::vector<Record> rows(n_levels());
    std::unique_ptr<Run> reference;
    for (std::size_t level = n_levels(); level-- > 0;)
    {
      Record &row = rows[level];
      auto run = std::make_unique<Run>(assignments_of(combination, level, row));
      const OutputDirectory held(directory_of(combination, level));
      try
      {
        if (complete(run->simulation, run->configuration, silent) == Status::interrupted)
          return;
        append(row, run->simulation->summary());
      }
      catch (const InputError &error)
      {
        append(row, {{"status", "bad_input"},
                     {"warnings", run->configuration.parameters.explain(error, file)}});
      }
      log.note(std::get<std::string>(row.front().second) + ": " +
               std::get<std::string>(value_of(row, "status")));

      const bool is_comparable = has_converged(row) &&
                                 run->configuration.exact_distribution.empty() &&
                                 run->configuration.exact_field.empty();
      if (is_comparable && reference)
        append(row, errors_against(*run->simulation, *reference->simulation));
      else if (is_comparable && level + 1 == n_levels())
        reference = std::move(run);
    }
    add_rates(levels, rows);
    for (std::size_t level = 0; level < n_levels(); ++level)
    {
      write_json(directory_of(combination, level) / "row.json", rows[level]);
      if (has_converged(rows[level]) && !keeps_checkpoints)
        remove_checkpoints(directory_of(combination, level));
    }
  }

  void Study::write_tables(Log &log) const
  {
    std::vector<Record> rows;
    for (std::size_t k = 0; k < n_combinations * n_levels(); ++k)
      rows.push_back(read_json(directory_of(k / n_levels(), k % n_levels()) / "row.json"));
    const std::vector<std::string> columns = columns_of(rows);

    std::vector<std::string> shown = {"case"};
    for (const Axis &axis : axes)
      shown.push_back(axis.assignment.key);
    for (const char *name :
         {"level", "status", "sweeps", "residual", "current_right", "distribution_error",
          "distribution_rate", "field_error", "field_rate"})
      if (std::find(columns.begin(), columns.end(), name) != columns.end())
        shown.emplace_back(name);
    const std::string text = readable_table(rows, shown);
    replace_file(directory / "study.txt", [&text](std::ostream &out) { out << text; });

    CsvTable table;
    for (const Record &row : rows)
    {
      Record full;
      for (const std::string &name : columns)
        full.emplace_back(name, value_of(row, name));
      table.add(full);
    }
    table.write(directory / "study.csv");

    log.note("\n" + text + "The results are in " + directory.string());
    if (!std::all_of(rows.begin(), rows.end(), has_converged))
      log.warn("Warning: some cases have failed; see the column status of study.csv.");
    else if (std::any_of(rows.begin(), rows.end(),
                         [](const Record &row) { return value_of(row, "warnings") != Value(""); }))
      log.warn("Warning: some cases have warnings; see that column of study.csv.");
  }

  Status Study::run(const bool resumes, Log &log) const
  {
    std::optional<OutputDirectory> held;
    together(
        [&]
        {
          if (Runtime::rank() != 0)
            return;
          require_a_sound_case();
          held.emplace(directory);
          const bool is_same = is_stored();
          if (resumes && !is_same)
            throw InputError("--resume: " + directory.string() +
                             " holds no study with these parameters");
          const bool goes_on = is_same && (resumes || !fs::exists(directory / "study.csv"));
          if (!goes_on)
            held->set_results_aside(log);
          prepare(goes_on, log);
        });
    together(
        [&]
        {
          for (std::size_t k = 0; k < n_combinations && pending_interrupt() == 0; ++k)
            if (!fs::exists(directory_of(k, n_levels() - 1) / "row.json") &&
                fs::create_directory(directory / claims / std::to_string(k)))
              run_combination(k, log);
        });
    if (held)
      fs::remove_all(directory / claims);
    if (Runtime::largest(pending_interrupt()) != 0)
    {
      log.warn("Interrupted; the same command goes on with the unfinished cases.");
      return Status::interrupted;
    }
    if (held)
      write_tables(log);
    return Status::converged;
  }
}
