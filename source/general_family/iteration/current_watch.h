#pragma once

#include <boltzsweep/base/archive.h>

#include <algorithm>
#include <cmath>

namespace boltzsweep::general
{
  // Follows the terminals' currents through an iteration.
  class CurrentWatch
  {
  public:
    void clear() { history.clear(); }

    // Changes of the `currents` are measured against the `scales`.
    void observe(Vector currents, Vector new_scales)
    {
      history.push_back(std::move(currents));
      scales = std::move(new_scales);
    }

    // The largest change that any of them has made within the last `n` steps.
    double change(const std::size_t n = 1) const
    {
      double largest = 0;
      for (std::size_t k = history.size() - std::min(n + 1, history.size()); k < history.size();
           ++k)
        for (std::size_t terminal = 0; terminal < scales.size(); ++terminal)
          largest = std::max(largest, std::abs(history[k][terminal] - history.back()[terminal]) /
                                          scales[terminal]);
      return largest;
    }

    // How far they have yet to go, if an error lasts for `memory` steps. The quick gains of the
    // first steps hide such an error, and mixing makes single steps uneven. So the pace is taken
    // from the last third of the iteration.
    double error(const double memory) const
    {
      if (history.size() < 3)
        return HUGE_VAL;
      const double steps = std::floor(std::clamp(double(history.size()) / 3, 2., memory));
      return change(std::size_t(steps)) * memory / steps;
    }

  private:
    std::vector<Vector> history;
    Vector scales;
  };
}
