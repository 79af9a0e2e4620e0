#pragma once

#include <chrono>

namespace boltzsweep
{
  /// Measures wall time from its construction.
  class Stopwatch
  {
  public:
    /// The time so far.
    double seconds() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

  private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start = Clock::now();
  };
}
