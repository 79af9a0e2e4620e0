#pragma once

#include <boltzsweep/model/doping_table.h>

#include <map>

namespace boltzsweep
{
  // The doping that a file holds, in µm and cm⁻³, with the factor and the background.
  struct TableProfile
  {
    std::vector<TableRow> rows;
    std::map<unsigned int, std::string> insulators; // by the lines whose rows name one
    std::string description;
    bool is_headed_as_acceptors = false;
  };

  TableProfile read_profile(const std::vector<std::string> &lines, const std::string &name,
                            const DopingTable::Options &options);

  // Without the error of a conversion, so that 300 nm is the 0.3 µm that a user types.
  double rounded_position(double x);
}
