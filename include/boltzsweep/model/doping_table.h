#pragma once

#include <boltzsweep/input/table.h>

#include <optional>

namespace boltzsweep
{
  /// A doping profile from a file, interpolated in its logarithm, or linearly where its sign
  /// changes.
  class DopingTable
  {
  public:
    /// How to read a file: the keys `Device/Table ...` (doc/doping-tables.md). All may be empty.
    struct Options
    {
      std::string x_column;             ///< A number from 1, or a heading.
      std::string doping_column;        ///< A number from 1, or a heading.
      std::string x_unit;               ///< Such as "nm"; it overrides the heading's.
      std::string doping_unit;          ///< Such as "m^-3"; it overrides the heading's.
      std::optional<double> x_min;      ///< The file's x, in µm, at which the device starts.
      std::optional<double> x_max;      ///< The file's x, in µm, at which the device ends.
      std::optional<double> factor;     ///< Multiplies the doping.
      std::optional<double> background; ///< In cm⁻³; added after the factor.
      std::string holds = {};           ///< "donors", or "acceptors", which count as negative.

      /// @name Only for a DopingMap.
      /// @{
      std::string y_column = {};          ///< A number from 1, or a heading.
      std::string y_direction = {};       ///< "up" or "down".
      std::optional<double> surface = {}; ///< The file's y, in µm, at the device's top.
      /// @}
    };

    /// Read the table from the `lines` of the file `name`. The units are µm and cm⁻³, unless its
    /// header names others, and the positions are not shifted. Throws an InputError that names the
    /// faulty line.
    DopingTable(const std::vector<std::string> &lines, std::string name);

    /// Read the table for a device, which has the `length` in µm or else the length of the table.
    /// The positions are shifted so that they count from the device's left contact.
    DopingTable(const std::vector<std::string> &lines, std::string name, const Options &options,
                std::optional<double> length);

    /// Throw an InputError with the line unless the table reaches from 0 to `length`.
    void check_covers(double length) const;

    /// The doping in cm⁻³ at `x` in µm. On a step it is that of the right side, except at the end.
    double operator()(double x) const;

    /// The rows as a CSV file that reads back exactly.
    std::string text() const;

    /// The rows, in µm and cm⁻³.
    const std::vector<TableRow> &rows() const { return table; }

    /// One line that says which rows, columns and units were taken.
    const std::string &description() const { return how_read; }

    /// Whether the header says that the values are acceptors, though they count as donors.
    bool is_headed_as_acceptors() const { return has_acceptors; }

  private:
    std::string name;
    std::vector<TableRow> table;
    std::string how_read;
    bool has_acceptors = false;
  };
}
