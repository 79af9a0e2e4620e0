// What an earlier start of a study has left in its directory.

#include <boltzsweep/driver/study.h>

#include "driver/runs/saved_input.h"
#include "driver/studies/study_files.h"

#include <boltzsweep/base/checksum.h>
#include <boltzsweep/base/files.h>

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <sstream>

namespace boltzsweep
{
  namespace
  {
    const std::string controlled_key = "Time/Controlled quantities";

    bool sets(const std::vector<Assignment> &assignments, const std::string &key)
    {
      return std::any_of(assignments.begin(), assignments.end(),
                         [&key](const Assignment &one) { return one.key == key; });
    }
  }

  std::string Study::key_text() const
  {
    // A default that follows a scanned key, as the mobility follows the scattering, is left out.
    // Once written, it would hold for all cases.
    std::ostringstream text;
    Configuration(common).parameters.write(text, {}, following_keys);
    text << "\nsubsection Scan\n";
    for (const Axis &axis : axes)
      text << "  set " << axis.assignment.key << " = "
           << boost::replace_all_copy(boost::join(axis.values, "; "), "#", "\\#") << '\n';
    text << "end\n";
    return text.str();
  }

  // These lines follow the keys, so that a study does not go on with a table that has changed.
  std::string Study::checksum_text() const
  {
    std::string text;
    for (const std::filesystem::path &table : input_files())
    {
      Checksum checksum;
      checksum.add(contents_of(table));
      text += "# The checksum of a doping table: " + checksum.text() + '\n';
    }
    return text;
  }

  // The stored keys are read and written again, since another version has other keys and words.
  bool Study::is_stored() const
  {
    const std::filesystem::path stored = directory / saved_parameters;
    try
    {
      const std::vector<Assignment> assignments = read_parameter_file(stored);
      Study earlier(assignments, file);
      if (!sets(assignments, controlled_key)) // it comes from the first release
        earlier = earlier.with_first_defaults();
      earlier.common.push_back({"Output/Directory", directory.string(), file, {}});
      return earlier.is_wanted() && earlier.key_text() == key_text() &&
             boost::ends_with(contents_of(stored), checksum_text());
    }
    catch (const InputError &)
    {
      return false;
    }
  }

  // The first release took fixed Euler steps by default, and its error control watched only f.
  Study Study::with_first_defaults() const
  {
    Study study = *this;
    if (Configuration(common).time.is_automatic())
      study.common.push_back({"Time/Scheme", "Euler", file, {}});
    if (!sets(common, controlled_key))
      study.common.push_back({controlled_key, "distribution", file, {}});
    return study;
  }

  // Empty unless every level has its row: a crash of the machine can leave an empty file behind.
  std::vector<Record> Study::stored_rows(const std::size_t combination) const
  {
    std::vector<Record> rows;
    for (std::size_t level = 0; level < n_levels(); ++level)
    {
      rows.push_back(read_json(directory_of(combination, level) / row_file));
      if (value_of(rows.back(), "status") == Value(""))
        return {};
    }
    return rows;
  }
}
