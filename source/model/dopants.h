#pragma once

#include <boltzsweep/model/function.h>

#include <cmath>
#include <optional>

// What Device/Doping and Device/Acceptors make together.
namespace boltzsweep
{
  // The donors less the acceptors.
  inline Function net_doping(const Function &doping, const std::optional<Function> &acceptors)
  {
    if (!acceptors)
      return doping;
    return Function::in_plane([doping, more = *acceptors](const PhasePoint &point)
                              { return doping.at(point) - more.at(point); },
                              Function::Time::independent);
  }

  // The donors plus the acceptors.
  inline Function all_impurities(const Function &doping, const std::optional<Function> &acceptors)
  {
    return Function::in_plane([doping, more = acceptors.value_or(0.)](const PhasePoint &point)
                              { return std::abs(doping.at(point)) + more.at(point); },
                              Function::Time::independent);
  }
}
