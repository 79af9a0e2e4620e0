#pragma once

#include <boltzsweep/discretization/problem.h>

#include <filesystem>
#include <memory>

namespace boltzsweep
{
  class PhaseSpaceDofs;

  /// Writes numbered VTU files of phase space and of the profiles, and the PVD files that list
  /// them.
  class Snapshots
  {
  public:
    /// `problem` must outlive this object.
    Snapshots(const Problem &problem, std::filesystem::path directory);
    ~Snapshots();

    /// Write `state`, unless the last snapshot has its time.
    void write(const State &state);

  private:
    const Problem &problem;
    std::filesystem::path directory;
    std::unique_ptr<PhaseSpaceDofs> dofs;
    Vector times;
  };
}
