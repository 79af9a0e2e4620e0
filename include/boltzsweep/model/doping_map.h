#pragma once

#include <boltzsweep/model/doping_table.h>
#include <boltzsweep/model/function.h>

namespace boltzsweep
{
  /// The doping of a device in two dimensions, from rows of x, y and the doping. They may lie on a
  /// grid or be scattered, and may come in any order (doc/doping-tables.md).
  struct DopingMap
  {
    /// Read the `lines` of the file `name`, for a device of that `length` and `height` in µm, or
    /// else of the table's. Empty if the table has only one position. Throws an InputError.
    static std::optional<DopingMap> read(const std::vector<std::string> &lines,
                                         const std::string &name,
                                         const DopingTable::Options &options,
                                         std::optional<double> length,
                                         std::optional<double> height);

    Function doping;         ///< In cm⁻³, of the device's x and y in µm.
    double length = 0;       ///< In µm.
    double height = 0;       ///< In µm.
    std::string text;        ///< The rows as a CSV file that reads back exactly.
    std::string description; ///< One line that says which rows, columns and units were taken.
    bool is_headed_as_acceptors = false; ///< As in DopingTable.
  };
}
