#pragma once

#include "input/table_columns.h"

#include <boltzsweep/model/doping_table.h>

#include <array>
#include <map>

namespace boltzsweep
{
  // The doping that a file holds, in µm and cm⁻³, with the factor and the background.
  struct TableProfile
  {
    std::vector<TableRow> rows;
    std::map<unsigned int, std::string> insulators; // by the lines whose rows name one
    std::string description;
    std::string position; // the part of that about the position
    bool is_headed_as_acceptors = false;
  };

  TableProfile read_profile(const std::vector<std::string> &lines, const std::string &name,
                            const DopingTable::Options &options);

  // The same for those columns. Unless it `is_ordered`, the rows stay as they are listed, and
  // `axis` is the name of their position.
  TableProfile read_profile(const TableColumns &columns, const std::string &name,
                            const DopingTable::Options &options, bool is_ordered,
                            const std::string &axis);

  // Throw an InputError if no row holds a real doping.
  void check_peak(const std::vector<TableRow> &rows, const std::string &name);

  // Between dopings of one sign it is the mean of their logarithms with these weights. The two
  // signs' means are then mixed linearly, so that it is continuous and has no undoped band at a
  // junction.
  double mean_doping(const std::vector<std::array<double, 2>> &weights_and_dopings);

  // Without the error of a conversion, so that 300 nm is the 0.3 µm that a user types.
  double rounded_position(double x);
}
