#pragma once

#include "physics/interface.h"

#include <array>
#include <optional>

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
    // An interface's scattering in one cell, which follows the cell's mean field along y.
    struct Surface
    {
      double rate(const std::vector<double> &potential) const
      {
        const auto &[a, b, c, d] = vertices;
        return scattering.rate((potential[c] - potential[a] + potential[d] - potential[b]) /
                               (2 * height));
      }

      SurfaceScattering scattering;
      std::array<unsigned int, 4> vertices;
      double height;
    };

    // The share of the mobility that is left at a field along the flow, and its derivative.
    std::array<double, 2> share(const double field, const std::vector<double> &potential) const
    {
      const double of_surface = surface ? 1 / (1 + free_path * surface->rate(potential)) : 1;
      if (curve == nullptr)
        return {of_surface, 0};
      const auto [value, slope] = curve->mobility_share(of_surface * free_path * field);
      return {of_surface * value, of_surface * of_surface * free_path * slope};
    }

    double free_path = 0;              // the mobility at low fields
    const Saturation *curve = nullptr; // with phonons
    std::optional<Surface> surface = {};
  };
}
