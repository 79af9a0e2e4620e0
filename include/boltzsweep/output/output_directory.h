#pragma once

#include <boltzsweep/output/log.h>

#include <filesystem>

namespace boltzsweep
{
  /// Holds a directory for one run, for as long as this object lives.
  class OutputDirectory
  {
  public:
    /// Create and lock `path`. Throws an OutputError if it cannot be made or another run has it.
    explicit OutputDirectory(std::filesystem::path path);
    OutputDirectory(const OutputDirectory &) = delete;            ///< A lock has one owner.
    OutputDirectory &operator=(const OutputDirectory &) = delete; ///< A lock has one owner.
    ~OutputDirectory();

    /// Move the results of an earlier run into a new folder `earlier-N`, and say so.
    void set_results_aside(Log &log) const;

  private:
    std::filesystem::path path;
    int descriptor = -1;
  };
}
