#pragma once

// Each prints one table of doc/performance.md.
namespace boltzsweep
{
  void time_baseline();
  void time_sweeps();
  void time_solves();
  void time_processes();

  // In two dimensions.
  void time_plane_sweeps();
  void time_mesfet_meshes();
  void time_large_mesfet();
  void time_parallel_mesfet();
  void time_curves();
}
