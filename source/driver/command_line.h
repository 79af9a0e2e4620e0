#pragma once

#include <boltzsweep/input/parameter_file.h>
#include <boltzsweep/output/log.h>

#include <optional>

namespace boltzsweep
{
  struct Request
  {
    std::string file;
    std::vector<Assignment> assignments;
    std::optional<unsigned int> n_threads;
    bool only_validates = false;
    bool resumes = false;
    Log::Level log_level = Log::Level::everything;
  };

  // The run that the arguments ask for. If they ask for a text instead, it is printed. Throws an
  // InputError.
  std::optional<Request> read_command_line(int argc, char **argv);
}
