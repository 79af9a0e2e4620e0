#pragma once

#include <boltzsweep/input/table.h>

namespace boltzsweep
{
  /// A doping profile from a file, interpolated in its logarithm.
  class DopingTable
  {
  public:
    /// From the `lines` of the file `name`: µm and cm⁻³, unless its header names other units.
    /// Throws an InputError with the line.
    DopingTable(const std::vector<std::string> &lines, std::string name);

    /// Throw an InputError with the line unless the table reaches from 0 to `length`.
    void check_covers(double length) const;

    /// The doping in cm⁻³ at `x` in µm. On a step it is that of the right side, except at the end.
    double operator()(double x) const;

    /// The rows as a CSV file that reads back exactly.
    std::string text() const;

    /// The rows, in µm and cm⁻³.
    const std::vector<TableRow> &rows() const { return table; }

  private:
    std::string name;
    std::vector<TableRow> table;
  };
}
