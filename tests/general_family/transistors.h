#pragma once

#include "driver/runs/make_setup.h"

using Keys = std::vector<std::string>;

inline const Keys mesfet = {
    "Units = physical",          "Device/Doping = y > 0.15 && (x < 0.1 || x > 0.5) ? 3e17 : 1e17",
    "Contact 1/Name = source",   "Contact 1/Side = top",
    "Contact 1/To = 0.1",        "Contact 2/Name = drain",
    "Contact 2/Side = top",      "Contact 2/From = 0.5",
    "Contact 2/Bias = 1",        "Contact 3/Name = gate",
    "Contact 3/Type = Schottky", "Contact 3/Side = top",
    "Contact 3/From = 0.2",      "Contact 3/To = 0.4",
    "Contact 3/Barrier = 0.9173"};

// A double-gate MOSFET that is 10 nm thick, with a channel of 200 nm.
inline const Keys long_mosfet = {"Units = physical",
                                 "Device/Length = 0.24",
                                 "Device/Height = 0.01",
                                 "Device/Doping = x < 0.02 || x > 0.22 ? 1e19 : 0",
                                 "Device/Mobility = 300",
                                 "Oxide/Top thickness = 0.001",
                                 "Oxide/Bottom thickness = 0.001",
                                 "Contact 2/Bias = 0.5",
                                 "Contact 3/Name = gate",
                                 "Contact 3/Type = gate",
                                 "Contact 3/Side = top",
                                 "Contact 3/From = 0.02",
                                 "Contact 3/To = 0.22",
                                 "Contact 3/Barrier = 0.3",
                                 "Contact 4/Name = gate",
                                 "Contact 4/Type = gate",
                                 "Contact 4/Side = bottom",
                                 "Contact 4/From = 0.02",
                                 "Contact 4/To = 0.22",
                                 "Contact 4/Barrier = 0.3"};

inline std::vector<boltzsweep::Assignment> assignments_of(const Keys &keys)
{
  std::vector<boltzsweep::Assignment> assignments;
  for (const std::string &key : keys)
    assignments.push_back(boltzsweep::parse_assignment(key, "test"));
  return assignments;
}

inline std::vector<boltzsweep::Assignment> in_plane(Keys keys, const Keys &more = {})
{
  keys.insert(keys.end(), more.begin(), more.end());
  keys.emplace_back("Dimension = 2"); // it is applied first wherever it stands
  return assignments_of(keys);
}

inline boltzsweep::Setup setup_of(const Keys &keys, const Keys &more = {})
{
  return boltzsweep::make_setup(boltzsweep::Configuration(in_plane(keys, more)));
}

inline std::array<boltzsweep::Vector, 2> first_nodes(const boltzsweep::Setup &setup)
{
  const boltzsweep::Grid grid = boltzsweep::family_for(setup)->first_grid();
  return {grid.x_nodes, grid.y_nodes};
}
