#pragma once

#include <boltzsweep/base/archive.h>
#include <boltzsweep/output/record.h>

namespace boltzsweep
{
  /// The points of a bias sweep, as `iv.csv` holds them.
  class IvCurve
  {
  public:
    /// Add a point at a new bias. `more` holds numbers under the same names for all points.
    void add(double bias, double current_left, double current_right, const Record &more);

    /// Replace `file` by the table. The conductance is the slope of the parabola through each
    /// point and its two neighbours in bias.
    void write(const std::filesystem::path &file) const;

    /// Save or restore the points.
    void serialize(Archive &archive);

  private:
    Vector biases, left, right;
    std::string more_names; // with commas between them
    Vector more_values;     // row by row
  };
}
