#pragma once

#include <boltzsweep/base/archive.h>
#include <boltzsweep/output/record.h>

namespace boltzsweep
{
  /// The points of a bias sweep, as `iv.csv` holds them.
  class IvCurve
  {
  public:
    /// A curve with the terminals `left` and `right`, and the conductance of the right one.
    IvCurve() : IvCurve({"left", "right"}, 1) {}

    /// A curve with a column `current_NAME` for each of the `terminals`, and the conductance of the
    /// one with the index `swept`.
    IvCurve(const std::vector<std::string> &terminals, unsigned int swept);

    /// Add a point at a new bias. `more` holds numbers under the same names for all points.
    void add(double bias, double current_left, double current_right, const Record &more);

    /// The same, with a current for each terminal.
    void add(double bias, const Vector &currents, const Record &more);

    /// Add the column `capacitance`, which is the slope of the column `charge` among the points'
    /// further numbers.
    void add_capacitance(const std::string &charge) { charge_name = charge; }

    /// Replace `file` by the table. The conductance is the slope of a curve through each point and
    /// its two neighbours in bias, which is exact for parabolas and for exponentials.
    void write(const std::filesystem::path &file) const;

    /// The biases, and the currents whose slope is the conductance.
    std::pair<Vector, Vector> points() const { return {biases, current_columns.at(swept).second}; }

    /// Save or restore the points.
    void serialize(Archive &archive);

  private:
    Vector biases;
    std::vector<std::pair<std::string, Vector>> current_columns; // with their names
    unsigned int swept;
    std::string charge_name;
    std::string more_names; // with commas between them
    Vector more_values;     // row by row
  };
}
