#pragma once

#include <cstddef>

// What each of the ranks on one machine may use of it.
namespace boltzsweep
{
  // The addresses that OpenBLAS maps for its work, which only ranks that share a run need.
  constexpr std::size_t blas_buffer_bytes = 129 << 20;

  // Whether mpirun or a batch system has started this process.
  bool was_launched();

  // Count the ranks on this machine and their cores. The Runtime calls this on all ranks.
  void survey_machine();

  // This rank's share of the cores, which is at least one.
  unsigned int share_of_cores();

  // Its share of the memory, in bytes. It is usable_memory() for a rank that is alone.
  double share_of_memory();
}
