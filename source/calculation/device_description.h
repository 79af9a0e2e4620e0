#pragma once

#include "calculation/grid.h"
#include "calculation/setup.h"

#include <boltzsweep/output/record.h>

// What the log and the summary say of a device, in either family.
namespace boltzsweep
{
  // The doping and the rate of collisions in each cell, in the units of Setup::model.
  struct DeviceCells
  {
    Vector doping, collision_rates;
  };

  // The numbers of cells, and the largest velocity. `v_max` is in the model's unit.
  Record mesh_record(const Setup &setup, const Grid &grid, double v_max);

  // What a picture of a plane must know: its ends, oxides, contacts and probes.
  Record plane_record(const Setup &setup);

  // The numbers of the device's scaled twin, its mesh and its units.
  Record device_record(const Setup &setup, const DeviceCells &cells, const Grid &grid,
                       double v_max);

  // The same for the log, with the Debye lengths and mean free paths. It ends with the `mesh`.
  std::string describe_device(const Setup &setup, const DeviceCells &cells,
                              const std::string &mesh);

  // Such as "0.001 to 0.01 um wide".
  std::string describe_widths(const Vector &nodes, const std::string &adjective = "wide");
}
