#pragma once

#include "general_family/results/plane_electrons.h"

// The VTU files of a plane. All processes must call these functions together.
namespace boltzsweep::general
{
  // Write the fields, and f at the probes, as the files for the last of `labels`.
  void write_plane_snapshot(const Problem<2> &problem, const State &state,
                            const PlaneElectrons &electrons, const Vector &labels);

  // Keep only the files for `labels`.
  void shorten_plane_snapshots(const Setup &setup, const Vector &labels);
}
