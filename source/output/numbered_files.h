#pragma once

#include <algorithm>
#include <filesystem>
#include <string>

namespace boltzsweep
{
  // The files series-0000.extension, series-0001.extension and so on.
  struct NumberedFiles
  {
    std::string series, extension;

    std::string name(const std::size_t index) const
    {
      const std::string number = std::to_string(index);
      return series + '-' + std::string(4 - std::min<std::size_t>(4, number.size()), '0') + number +
             '.' + extension;
    }

    // The last goes first, so that a kill leaves no gap.
    void remove_from(const std::size_t first, const std::filesystem::path &directory) const
    {
      std::size_t end = first;
      while (std::filesystem::exists(directory / name(end)))
        ++end;
      while (end > first)
        std::filesystem::remove(directory / name(--end));
    }
  };
}
