#include "output/result_names.h"

#include <fnmatch.h>

#include <algorithm>
#include <mutex>
#include <set>
#include <vector>

namespace boltzsweep
{
  namespace
  {
    std::mutex patterns_mutex; // since a run declares the names of its probes

    std::set<std::string> &declared_patterns()
    {
      static std::set<std::string> patterns = {"plot-*.png"}; // the pictures of boltzsweep-plot
      return patterns;
    }
  }

  ResultName::ResultName(std::string pattern) : name(std::move(pattern))
  {
    const std::lock_guard lock(patterns_mutex);
    declared_patterns().insert(name);
  }

  bool ResultName::matches(const std::filesystem::path &file)
  {
    const std::lock_guard lock(patterns_mutex);
    return std::any_of(declared_patterns().begin(), declared_patterns().end(),
                       [name = file.filename()](const std::string &pattern)
                       { return fnmatch(pattern.c_str(), name.c_str(), 0) == 0; });
  }

  NumberedFiles::NumberedFiles(std::string series_name, std::string extension_name)
      : series(std::move(series_name)),
        extension(std::move(extension_name)),
        pattern(series + "-[0-9]*." + extension)
  {
  }

  std::string NumberedFiles::name(const std::size_t index) const
  {
    constexpr std::size_t least_digits = 4;
    const std::string number = std::to_string(index);
    return series + '-' + std::string(least_digits - std::min(least_digits, number.size()), '0') +
           number + '.' + extension;
  }

  std::string NumberedFiles::name(const std::size_t index, const unsigned int piece) const
  {
    std::string whole = name(index);
    return whole.insert(whole.size() - extension.size(), std::to_string(piece) + '.');
  }

  // Runs on different numbers of processes leave gaps among the names, so the directory is
  // searched.
  void NumberedFiles::remove_from(const std::size_t first,
                                  const std::filesystem::path &directory) const
  {
    std::vector<std::filesystem::path> later;
    std::error_code error;
    for (const std::filesystem::path &file : std::filesystem::directory_iterator(directory, error))
    {
      const std::string found = file.filename();
      if (fnmatch(pattern.text().c_str(), found.c_str(), 0) != 0)
        continue;
      char *rest = nullptr;
      const std::size_t index = std::strtoull(&found[series.size() + 1], &rest, 10);
      if (index >= first &&
          (found == name(index) || found == name(index, std::strtoul(rest + 1, nullptr, 10))))
        later.push_back(file);
    }
    for (const std::filesystem::path &file : later)
      std::filesystem::remove(file);
  }
}
