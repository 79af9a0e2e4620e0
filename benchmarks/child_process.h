#pragma once

// Runs the program as users do, and measures it from outside.

#include <boltzsweep/output/record.h>

namespace boltzsweep
{
  struct Process
  {
    // The memory is the peak of the largest rank. A child starts as a copy of this process, so it
    // is true only while this one is small.
    double seconds, megabytes;
    Record summary;

    double operator[](const char *name) const { return std::get<double>(value_of(summary, name)); }
  };

  Process run_child(std::vector<std::string> arguments, int n_ranks = 1);

  // One of parameter_files, with other values for some keys.
  Process run_example(const std::string &name, const std::vector<std::string> &keys = {},
                      int n_threads = 1, int n_ranks = 1);
}
