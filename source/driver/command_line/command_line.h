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
    std::vector<std::string> warnings; // of the parameter files, each with its file and line
    std::optional<unsigned int> n_threads;
    std::optional<unsigned int> ranks_per_case;
    bool only_validates = false;
    bool resumes = false;
    bool may_start = false; // whether a run that `resumes` starts anew if there is no checkpoint
    Log::Level log_level = Log::Level::everything;
  };

  // The run that the arguments ask for. If they ask for a text instead, it is printed. Throws an
  // InputError.
  std::optional<Request> read_command_line(int argc, char **argv);
}
