#pragma once

#include <boltzsweep/base/stopwatch.h>

#include <algorithm>
#include <functional>
#include <vector>

namespace boltzsweep
{
  // The best time of each job, since other processes only ever add time. The jobs take turns, so
  // that a busy spell does not distort their ratios.
  inline std::vector<double> best_seconds(const std::vector<std::function<void()>> &jobs)
  {
    std::vector<double> best(jobs.size(), 1e9);
    for (int round = 0; round < 12; ++round)
      for (std::size_t k = 0; k < jobs.size(); ++k)
        for (const Stopwatch turn; turn.seconds() < 0.05;)
        {
          const Stopwatch watch;
          jobs[k]();
          best[k] = std::min(best[k], watch.seconds());
        }
    return best;
  }
}
