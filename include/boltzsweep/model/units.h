#pragma once

#include <string>

namespace boltzsweep
{
  /// The factors that turn a model's values into those that users read. Lengths, times and
  /// potentials need none.
  struct Units
  {
    double density = 1;       ///< Of ρ, D and f.
    double sheet_density = 1; ///< Of ∫ ρ dx.
    double velocity = 1;      ///< Of a mean velocity.
    double temperature = 1;   ///< Of the variance of v.
    double current = 1;       ///< Of the electron flux.
    std::string names;        ///< "x: µm; time: ps; ...", or empty for scaled units.
  };
}
