#pragma once

#include "paper_family/correctors/moment_kernel.h"

#include <boltzsweep/paper_family/corrector.h>

namespace boltzsweep
{
  // The coefficients of the moment equations in all columns. They depend on the solution, but they
  // are kept while it changes little, so that the system need not be factorised again.
  class MomentCells
  {
  public:
    explicit MomentCells(const Problem &problem);

    // Compute the coefficients anew if they are outdated, and return whether that was so. `swept`
    // holds the density and the trace that the sweep produced.
    bool update(const SweepRecord &sweep, const Unknowns &swept);

    // Save or restore the coefficients, and return whether any have been computed yet.
    bool serialize(Archive &archive);

    const std::vector<MomentCell> &get() const { return cells; }

  private:
    bool is_outdated(const SweepRecord &sweep, const Unknowns &swept) const;

    const Problem &problem;
    std::array<VelocityTable, 2> weights;
    std::array<HalfProfiles, 2> higher_moments;
    std::array<double, 4> maxwellian_moments = {};
    std::vector<MomentCell> cells;
  };
}
