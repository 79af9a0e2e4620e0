#pragma once

#include <string>
#include <vector>

namespace boltzsweep
{
  /// The instruction sets that the kernels were compiled for and this machine runs, best first.
  std::vector<std::string> instruction_sets();

  /// The one in use: the best, unless use_instruction_set() chose another.
  std::string current_instruction_set();

  /// Make all kernels use one of instruction_sets(); for tests and benchmarks.
  void use_instruction_set(const std::string &name);
}
