#pragma once

#include "calculation/family.h"

namespace boltzsweep
{
  // The meshes that are tried for one steady state, one after the other.
  class MeshSearch
  {
  public:
    // The mesh to try after `grid` has left this `error`, which is unknown if a solve failed. Empty
    // if the search ends there.
    std::optional<Grid> next(const Family &family, const Grid &grid, const MeshError &error)
    {
      if (has_gone_back)
        return std::nullopt;
      if (!error.is_known() && fallback)
      {
        has_gone_back = true;
        return fallback;
      }
      constexpr int most_failures = 2;
      if (!error.is_known() && ++n_failures > most_failures)
        return std::nullopt;
      if (error.is_known() && family.has_costly_solves() && !fallback)
        fallback = grid;
      return family.finer_grid(grid, error);
    }

    // If the solver fails on a costly mesh that was refined for accuracy, the answer on the first
    // one that had an estimate is better than none.
    bool has_gone_back = false;

  private:
    std::optional<Grid> fallback;
    int n_failures = 0;
  };
}
