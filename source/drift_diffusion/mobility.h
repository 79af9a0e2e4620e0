#pragma once

#include <array>

namespace boltzsweep
{
  // How a mobility falls with the field.
  class Saturation
  {
  public:
    virtual ~Saturation() = default;

    // The mobility as a share of the low-field one, and its derivative. The argument is the
    // velocity that the low-field mobility alone would give.
    virtual std::array<double, 2> mobility_share(double linear_velocity) const = 0;
  };

  // How the electrons of one place answer a field, in thermal units.
  struct Mobility
  {
    // The share of the mobility that is left at a field, and its derivative.
    std::array<double, 2> share(const double field) const
    {
      if (curve == nullptr)
        return {1, 0};
      const auto [value, slope] = curve->mobility_share(free_path * field);
      return {value, free_path * slope};
    }

    double free_path = 0;              // the mobility at low fields
    const Saturation *curve = nullptr; // with phonons
  };
}
