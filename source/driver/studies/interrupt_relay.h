#pragma once

#include <filesystem>
#include <future>
#include <thread>

namespace boltzsweep
{
  // While it lives, a signal to one rank reaches all that have a relay with the same `file`. Ranks
  // that work on different cases pass no messages, but they do share a directory.
  class InterruptRelay
  {
  public:
    explicit InterruptRelay(const std::filesystem::path &file);
    ~InterruptRelay();

  private:
    std::promise<void> end;
    std::thread watcher;
  };
}
