#include <boltzsweep/driver/study.h>

#include <boltzsweep/base/checksum.h>
#include <boltzsweep/base/files.h>
#include <boltzsweep/base/interrupts.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/base/runtime.h>
#include <boltzsweep/driver/refinement.h>
#include <boltzsweep/input/lists.h>
#include <boltzsweep/input/text.h>
#include <boltzsweep/output/checkpoint.h>
#include <boltzsweep/output/output_directory.h>

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <set>
#include <sstream>

namespace boltzsweep
{
  namespace fs = std::filesystem;

  namespace
  {
    constexpr std::size_t maximum_cases = 9999;
    const std::string table_comment = "# The checksum of a doping table: ";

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

    std::vector<std::string> values_of(const Assignment &scan)
    {
      std::vector<std::string> values;
      for (const std::string &item : split(scan.value, ";"))
        if (scan.key == "Device/Doping file") // so that parameters.prm finds it too
          values.push_back(fs::absolute(resolve_file(item, scan.directory)).lexically_normal());
        else if (item.find(':') == std::string::npos || item.find('?') != std::string::npos)
          values.push_back(item);
        else
          for (const double number : parse_numbers(item))
            values.push_back(exact_text(number));
      return values;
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

  Study::Study(const std::vector<Assignment> &assignments, std::string file) : file(std::move(file))
  {
    std::vector<Assignment> units;
    std::copy_if(assignments.begin(), assignments.end(), std::back_inserter(units),
                 [](const Assignment &assignment) { return folded(assignment.key) == "units"; });
    const Configuration defaults(units);
    for (Assignment assignment : assignments)
    {
      const bool is_scan = folded(assignment.key).rfind("scan/", 0) == 0;
      if (is_scan)
        assignment.key.erase(0, assignment.key.find('/') + 1);
      assignment.key = defaults.parameters.resolve(assignment);

      // A later value for a scanned key takes the place of the scan.
      axes.erase(std::remove_if(axes.begin(), axes.end(),
                                [&](const Axis &axis)
                                { return axis.assignment.key == assignment.key; }),
                 axes.end());
      if (!is_scan)
        common.push_back(assignment);
      else if (assignment.key == "Output/Directory" || assignment.key == "Refinement/Levels" ||
               assignment.key == "Units")
        throw InputError(assignment.origin + ": " + assignment.key + ": cannot be scanned");
      else
        try
        {
          axes.push_back({assignment, values_of(assignment)});
        }
        catch (const InputError &error)
        {
          throw InputError(assignment.origin + ": Scan/" + assignment.key + ": " + error.what());
        }
    }

    const Configuration base(common);
    directory = base.output.directory;
    levels = base.refinement_levels;
    if (std::adjacent_find(levels.begin(), levels.end(), std::greater_equal<>()) != levels.end())
      throw InputError(base.parameters.explain({"Refinement/Levels", "must ascend"}, this->file));
    for (const Axis &axis : axes)
      if ((n_combinations *= axis.values.size()) * n_levels() > maximum_cases)
        throw InputError(axis.assignment.origin + ": the study has more than " +
                         std::to_string(maximum_cases) + " cases");
    Record labels;
    for (std::size_t combination = 0; combination < n_combinations; ++combination)
      for (std::size_t level = 0; level < n_levels(); ++level)
        const Configuration checked(assignments_of(combination, level, labels));
  }

  std::vector<Assignment> Study::assignments_of(const std::size_t combination,
                                                const std::size_t level, Record &labels) const
  {
    labels = {{"case", directory_of(combination, level).filename().string()}};
    std::vector<Assignment> all = common;
    std::size_t stride = n_combinations;
    for (const Axis &axis : axes)
    {
      stride /= axis.values.size();
      all.push_back(axis.assignment);
      all.back().value = axis.values[combination / stride % axis.values.size()];
      labels.emplace_back(all.back().key, all.back().value);
    }
    if (!levels.empty())
    {
      for (const Assignment &change : refined(Configuration(all), levels[level]))
        all.push_back(change);
      labels.emplace_back("level", levels[level]);
    }
    all.push_back({"Refinement/Levels", "", file, {}});
    all.push_back({"Output/Directory", directory_of(combination, level).string(), file, {}});
    return all;
  }

  fs::path Study::directory_of(const std::size_t combination, const std::size_t level) const
  {
    return directory /
           ("case-" + std::to_string(10001 + combination * n_levels() + level).substr(1));
  }

  void Study::validate() const
  {
    Log silent(Log::Level::nothing);
    Record labels;
    for (std::size_t k = 0; k < n_combinations * n_levels(); ++k)
    {
      const Configuration configuration(assignments_of(k / n_levels(), k % n_levels(), labels));
      try
      {
        const Simulation checked(configuration, silent);
      }
      catch (const InputError &error)
      {
        throw InputError(configuration.parameters.explain(error, file));
      }
    }
  }

  std::string Study::parameter_text() const
  {
    std::ostringstream text;
    const Configuration base(common);
    base.parameters.write(text);
    text << "\nsubsection Scan\n";
    for (const Axis &axis : axes)
      text << "  set " << axis.assignment.key << " = "
           << boost::replace_all_copy(boost::join(axis.values, "; "), "#", "\\#") << '\n';
    text << "end\n";

    std::set<std::string> tables;
    Record labels;
    for (std::size_t k = 0; k < n_combinations && base.is_physical(); ++k)
      tables.insert(
          Configuration(assignments_of(k, 0, labels)).parameters.value("Device/Doping file"));
    tables.erase("");
    for (const std::string &table : tables)
    {
      Checksum checksum;
      checksum.add(contents_of(table));
      text << table_comment << checksum.text() << '\n';
    }
    return text.str();
  }

  // Another version may have written the same parameters in other words.
  bool Study::is_stored() const
  {
    const fs::path stored = directory / "parameters.prm";
    const std::string text = parameter_text();
    try
    {
      return contents_of(stored) == text ||
             (text.find(table_comment) == std::string::npos &&
              Study(read_parameter_file(stored), file).parameter_text() == text);
    }
    catch (const InputError &)
    {
      return false;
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
