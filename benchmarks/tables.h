#pragma once

// Each prints one table of doc/performance.md.
namespace boltzsweep
{
  void time_sweeps();
  void time_solves();
  void time_processes();
}
