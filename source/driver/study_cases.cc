// Which cases a study has. study.cc runs them.

#include <boltzsweep/driver/study.h>

#include <boltzsweep/base/checksum.h>
#include <boltzsweep/base/files.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/driver/refinement.h>
#include <boltzsweep/input/lists.h>
#include <boltzsweep/input/text.h>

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
    keeps_checkpoints = base.output.checkpoint_interval > 0;
    for (const auto &[scan, values] : axes)
      if (!base.voltages.empty() &&
          (scan.key == "Device/Bias" || scan.key == "Boundary/Right potential" ||
           scan.key.rfind("Time/", 0) == 0))
        throw InputError(scan.origin + ": " + scan.key +
                         ": Bias sweep/Voltages takes its place, so a scan would change nothing");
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

    // A scanned step changes a device's default scheme, which parameter_text() must show.
    const Configuration first(assignments_of(0, 0, labels));
    if (!first.parameters.is_set("Time/Scheme"))
      common.push_back({"Time/Scheme", first.time.scheme, this->file, {}});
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

  std::optional<std::string> Study::fault_of(const std::size_t index) const
  {
    Log silent(Log::Level::nothing);
    Record labels;
    const Configuration configuration(
        assignments_of(index / n_levels(), index % n_levels(), labels));
    try
    {
      const Simulation checked(configuration, silent);
    }
    catch (const InputError &error)
    {
      return configuration.parameters.explain(error, file);
    }
    return std::nullopt;
  }

  void Study::validate() const
  {
    for (std::size_t k = 0; k < n_combinations * n_levels(); ++k)
      if (const auto fault = fault_of(k))
        throw InputError(*fault);
  }

  void Study::require_a_sound_case() const
  {
    for (std::size_t k = 0; k < n_combinations * n_levels(); ++k)
      if (!fault_of(k))
        return;
    validate();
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
}
