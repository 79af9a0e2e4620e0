#pragma once

#include <cmath>
#include <vector>

namespace boltzsweep
{
  /// Numbers without a structure of their own.
  using Vector = std::vector<double>;

  /// The function mean + slope ξ on a cell whose coordinate ξ runs from -1 to 1.
  struct Linear
  {
    double mean = 0;  ///< The cell average.
    double slope = 0; ///< Half the rise across the cell.

    /// The value at ξ.
    double at(const double xi) const { return mean + slope * xi; }

    /// The largest absolute value.
    double magnitude() const { return std::abs(mean) + std::abs(slope); }

    /// The function of `direction` times ξ, for a direction of 1 or -1.
    Linear oriented(const double direction) const { return {mean, direction * slope}; }

    /// Add `other`.
    Linear &operator+=(const Linear &other) { return *this = *this + other; }

    /// The sum.
    Linear operator+(const Linear &other) const { return {mean + other.mean, slope + other.slope}; }

    /// The difference.
    Linear operator-(const Linear &other) const { return {mean - other.mean, slope - other.slope}; }
  };

  /// A multiple.
  inline Linear operator*(const double factor, const Linear &f)
  {
    return {factor * f.mean, factor * f.slope};
  }

  /// A discontinuous, cellwise linear function of x or of v.
  using Profile = std::vector<Linear>;

  /// A coefficient w(ξ) as linear functions see it: the averages of w, w ξ and w ξ² over a cell.
  struct CellCoefficient
  {
    double mean = 0;       ///< The average of w.
    double first = 0;      ///< The average of w ξ.
    double slope_mean = 0; ///< Three times the average of w ξ², which is `mean` for a constant.

    /// Whether w acts as a constant.
    bool is_constant() const { return first == 0 && slope_mean == mean; }

    /// The coefficient `factor` w + `offset`.
    CellCoefficient scaled(const double factor, const double offset = 0) const
    {
      return {factor * mean + offset, factor * first, factor * slope_mean + offset};
    }

    /// The projection of w f.
    Linear operator*(const Linear &f) const
    {
      return {mean * f.mean + first * f.slope, 3 * first * f.mean + slope_mean * f.slope};
    }
  };
}
