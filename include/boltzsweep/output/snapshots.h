#pragma once

#include <boltzsweep/discretization/problem.h>

#include <filesystem>

namespace boltzsweep
{

  /// Writes numbered VTU files of phase space and of the profiles, and the PVD files that list
  /// them.
  class Snapshots
  {
  public:
    /// `problem` must outlive this object. A cell of the phase-space files merges `coarsening`
    /// cells each way; zero leaves those files out.
    Snapshots(const Problem &problem, std::filesystem::path directory, unsigned int coarsening = 1);

    /// Write `state`, unless the last snapshot has its time.
    void write(const State &state);

  private:
    const Problem &problem;
    std::filesystem::path directory;
    unsigned int coarsening;
    Vector times;
  };
}
