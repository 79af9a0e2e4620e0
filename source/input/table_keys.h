#pragma once

#include <string>

// The keys that say how to read a doping table. Refusals name the one that mends them.
namespace boltzsweep::table_keys
{
  inline const std::string prefix = "Device/Table ";
  inline const std::string x_column = prefix + "x column";
  inline const std::string doping_column = prefix + "doping column";
  inline const std::string x_unit = prefix + "x unit";
  inline const std::string doping_unit = prefix + "doping unit";
  inline const std::string x_min = prefix + "x min";
  inline const std::string x_max = prefix + "x max";
  inline const std::string y_column = prefix + "y column";
  inline const std::string y_direction = prefix + "y direction";
  inline const std::string surface = prefix + "surface";
  inline const std::string holds = prefix + "holds";
  inline const std::string factor = prefix + "factor";
  inline const std::string background = prefix + "background";
}
