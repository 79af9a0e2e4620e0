#pragma once

#include <boltzsweep/model/units.h>
#include <boltzsweep/paper_family/problem.h>

#include <filesystem>
#include <memory>

namespace boltzsweep
{
  class PhaseSpaceOutput;

  /// Writes numbered VTU files of phase space and of the profiles, and the PVD files that list
  /// them.
  class Snapshots
  {
  public:
    /// `problem` must outlive this object. A cell of the phase-space files merges `coarsening`
    /// cells each way; zero leaves those files out.
    Snapshots(const Problem &problem, std::filesystem::path directory, unsigned int coarsening = 1,
              Units units = {});

    /// Write `state`, unless the last snapshot has its time.
    void write(const State &state) { write(state, state.time); }

    /// The same with another `label` for ParaView's time, such as the bias.
    void write(const State &state, double label);

    /// Delete the files that come after those written or restored so far.
    void remove_later_files() const;

    /// Save or restore the list of snapshots.
    void serialize(Archive &archive) { archive.exchange("snapshots/times", times); }

  private:
    const Problem &problem;
    std::filesystem::path directory;
    unsigned int coarsening;
    Units units;
    Vector times;
    std::shared_ptr<const PhaseSpaceOutput> phase_space; // built for the first file
  };
}
