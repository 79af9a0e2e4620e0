#pragma once

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/model/function.h>

namespace boltzsweep
{
  // For a message.
  inline std::string place_text(const PhasePoint &point, const bool is_plane)
  {
    return "x = " + short_text(point.x, 6) + (is_plane ? ", y = " + short_text(point.y, 6) : "");
  }
}
