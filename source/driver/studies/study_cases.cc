// Which cases a study has.

#include <boltzsweep/driver/study.h>

#include "input/constants.h"
#include "output/result_names.h"

#include <boltzsweep/base/files.h>
#include <boltzsweep/base/interrupts.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/driver/refinement.h>
#include <boltzsweep/input/lists.h>
#include <boltzsweep/input/text.h>

#include <algorithm>
#include <set>

namespace boltzsweep
{
  namespace fs = std::filesystem;

  namespace
  {
    constexpr std::size_t maximum_cases = 9999;
    const ResultName case_directories("case-[0-9][0-9][0-9][0-9]");

    bool is_scan(const Assignment &assignment)
    {
      return folded(assignment.key).rfind("scan/", 0) == 0;
    }

    // A range stands for a case for each of its numbers, unless the key takes a whole list.
    std::vector<std::string> values_of(const Assignment &scan, const Parameters &keys)
    {
      Constants constants;
      constants.define(keys.value(constants_key));
      std::vector<std::string> values;
      for (const std::string &item : split(scan.value, ";"))
        if (keys.has_role(scan.key, KeyRole::names_file)) // so that parameters.prm finds it too
          values.push_back(absolute_path(resolve_file(item, scan.directory)));
        else if (keys.has_role(scan.key, KeyRole::holds_list) ||
                 item.find(':') == std::string::npos || item.find('?') != std::string::npos)
          values.push_back(item);
        else
          for (const double number : parse_numbers(constants.inserted_into(item)))
            values.push_back(exact_text(number));
      return values;
    }
  }

  Study::Study(const std::vector<Assignment> &assignments, std::string file) : file(std::move(file))
  {
    // The keys that decide which others there are, and what their values may name.
    std::vector<Assignment> deciding;
    std::copy_if(assignments.begin(), assignments.end(), std::back_inserter(deciding),
                 Configuration::applies_first);
    const Configuration defaults(deciding);

    for (Assignment assignment : assignments)
    {
      const bool scans = is_scan(assignment);
      if (scans)
        assignment.key.erase(0, assignment.key.find('/') + 1);
      assignment.key = defaults.parameters.resolve(assignment);

      // A later value for a scanned key takes the place of the scan.
      axes.erase(std::remove_if(axes.begin(), axes.end(),
                                [&](const Axis &axis)
                                { return axis.assignment.key == assignment.key; }),
                 axes.end());
      if (scans)
        add_axis(assignment, defaults.parameters);
      else
        common.push_back(assignment);
    }
    // The common keys may name constants that only the scan defines.
    for (const auto &[scan, values] : axes)
      if (scan.key == constants_key)
        common.insert(common.begin(), {scan.key, values.front(), scan.origin, scan.directory});

    const Configuration base(common);
    directory = base.output.directory;
    levels = base.refinement_levels;
    keeps_checkpoints = base.output.checkpoint_interval > 0;
    if (std::adjacent_find(levels.begin(), levels.end(), std::greater_equal<>()) != levels.end())
      throw InputError(base.parameters.explain({"Refinement/Levels", "must ascend"}, this->file));
    for (const Axis &axis : axes)
      if ((n_combinations *= axis.values.size()) * n_levels() > maximum_cases)
        throw InputError(axis.assignment.origin + ": the study has more than " +
                         std::to_string(maximum_cases) + " cases");
    if (!is_wanted())
      return;

    // A scanned step changes the default scheme, which the stored parameters must show.
    Record labels;
    const Configuration first(assignments_of(0, 0, labels));
    if (!first.parameters.is_set("Time/Scheme"))
      common.push_back({"Time/Scheme", first.time.scheme, this->file, {}});
    review_cases();
  }

  void Study::add_axis(const Assignment &scan, const Parameters &keys)
  {
    if (keys.has_role(scan.key, KeyRole::same_for_all_cases))
      throw InputError(scan.origin + ": " + scan.key + ": cannot be scanned");
    try
    {
      axes.push_back({scan, values_of(scan, keys)});
    }
    catch (const InputError &error)
    {
      throw InputError(scan.origin + ": Scan/" + scan.key + ": " + error.what());
    }
  }

  void Study::review_cases()
  {
    const Configuration base(common);
    Record labels;
    for (std::size_t k = 0; k < n_combinations * n_levels(); ++k)
    {
      const Configuration one(assignments_of(k / n_levels(), k % n_levels(), labels));
      for (const auto &[scan, values] : axes)
        if (!one.voltages.empty() &&
            one.parameters.has_role(scan.key, KeyRole::replaced_by_bias_sweep))
          throw InputError(scan.origin + ": " + scan.key +
                           ": Bias sweep/Voltages takes its place, so a scan would change nothing");
      for (const char *key :
           {"Device/Mobility", "Device/Bias", "Mesh/Tolerance", "Solver/Tolerance"})
        if (base.is_physical() && !one.parameters.is_set(key) &&
            one.parameters.value(key) != base.parameters.value(key))
          following_keys.insert(key);
    }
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
    const std::size_t number = combination * n_levels() + level + 1;
    return directory / ("case-" + std::to_string(maximum_cases + 1 + number).substr(1));
  }

  // Throws an InputError, or returns the bytes that the case needs. A device is described in
  // `log`, unless that is null.
  double Study::check_case(const std::size_t index, const Communicator &group, Log *log) const
  {
    Log silent(Log::Level::nothing);
    Record labels;
    const Configuration configuration(
        assignments_of(index / n_levels(), index % n_levels(), labels));
    try
    {
      const Simulation simulation(configuration, silent, group);
      if (const std::string text = log != nullptr ? simulation.description() : ""; !text.empty())
        log->note(is_wanted() ? "The first of " + std::to_string(n_combinations * n_levels()) +
                                    " cases:\n" + text
                              : text);
      return simulation.memory_needed();
    }
    catch (const InputError &error)
    {
      throw InputError(configuration.parameters.explain(error, file));
    }
  }

  bool Study::is_sound(const std::size_t index, const Communicator &group) const
  {
    try
    {
      check_case(index, group);
      return true;
    }
    catch (const InputError &)
    {
      return false;
    }
  }

  double Study::memory_needed() const
  {
    return memory_needed(Communicator());
  }

  double Study::memory_needed(const Communicator &group) const
  {
    Log silent(Log::Level::nothing);
    return memory_needed(group, silent);
  }

  double Study::memory_needed(const Communicator &group, Log &log) const
  {
    double bytes = 0;
    for (std::size_t k = 0; k < n_combinations * n_levels(); ++k)
      bytes = std::max(bytes, check_case(k, group, k == 0 ? &log : nullptr));
    return bytes;
  }

  void Study::validate() const
  {
    memory_needed();
  }

  void Study::require_a_sound_case(const Communicator &group) const
  {
    for (std::size_t k = 0; k < n_combinations * n_levels(); ++k)
      if (group.any(pending_interrupt() != 0) || is_sound(k, group))
        return;
    memory_needed(group); // throws for the first case
  }

  // Each file comes once, in the order of their names.
  std::vector<fs::path> Study::input_files() const
  {
    const Configuration base(common);
    std::set<std::string> files;
    for (const std::string &key : base.parameters.keys())
      if (base.parameters.has_role(key, KeyRole::names_file))
      {
        const auto scan =
            std::find_if(axes.begin(), axes.end(),
                         [&key](const Axis &axis) { return axis.assignment.key == key; });
        if (scan != axes.end())
          files.insert(scan->values.begin(), scan->values.end());
        else
          files.insert(base.parameters.value(key));
      }
    files.erase("");
    return {files.begin(), files.end()};
  }
}
