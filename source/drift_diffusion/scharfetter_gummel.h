#pragma once

#include <array>
#include <cmath>

namespace boltzsweep
{
  // Bernoulli's function B(z) = z/(exp(z) − 1) and its derivative.
  inline std::array<double, 2> bernoulli(const double z)
  {
    constexpr double reach_of_series = 1e-4; // nearer to zero, the derivative loses its digits
    if (std::abs(z) < reach_of_series)
      return {1 - z / 2 + z * z / 12, z / 6 - 0.5};
    const double value = z / std::expm1(z);
    return {value, value * (1 - value) / z - value};
  }

  // Scharfetter and Gummel's flux from one node to another, in units of the diffusivity over their
  // distance. The potential rises by `rise` thermal voltages on the way.
  struct ScharfetterGummel
  {
    ScharfetterGummel(const double rise, const double first_density, const double second_density)
    {
      const auto [against, against_slope] = bernoulli(std::abs(rise));
      const double along = against + std::abs(rise);
      const double along_slope = -1 - against_slope;
      forward = rise > 0 ? along : against;
      backward = rise > 0 ? against : along;
      flux = forward * first_density - backward * second_density;
      by_rise = -((rise > 0 ? along_slope : against_slope) * first_density +
                  (rise > 0 ? against_slope : along_slope) * second_density);
    }

    double forward, backward; // the weights of the first and of the second density
    double flux, by_rise;
  };

  // The factor by which Newton's method changes a density, for its step `relative` to that density.
  // A decrease is damped so that the density stays positive.
  inline double positive_factor(const double relative)
  {
    return relative > 0 ? 1 + relative : 1 / (1 - relative + relative * relative);
  }
}
