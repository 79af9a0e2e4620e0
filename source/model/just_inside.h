#pragma once

#include <boltzsweep/model/function.h>

#include <algorithm>

namespace boltzsweep
{
  // A contact has the data just inside the device, even if a step lies on it. A line has no height.
  inline Function just_inside(const Function &datum, const double length, const double height)
  {
    const auto inside = [](const double position, const double extent)
    {
      const double margin = 1e-14 * extent;
      return std::clamp(position, margin, extent - margin);
    };
    return Function::in_plane(
        [=](const PhasePoint &point) {
          return datum.at({inside(point.x, length), inside(point.y, height)});
        },
        Function::Time::independent);
  }
}
