#pragma once

#include <filesystem>

namespace boltzsweep
{
  // The bytes that Linux's control groups allow a process, given its folder under /proc: the least
  // limit of its own group and of those above it, in version 1 or 2. Infinite if there is none.
  double control_group_memory_limit(const std::filesystem::path &process);

  // The same for the cores whose time it may use, which need not be a whole number.
  double control_group_core_limit(const std::filesystem::path &process);
}
