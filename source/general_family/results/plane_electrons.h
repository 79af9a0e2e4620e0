#pragma once

#include "general_family/results/cell_means.h"
#include "general_family/results/momentum_plane.h"

namespace boltzsweep::general
{
  // All that the result files need of a plane's f. It is collected in one pass, because that costs
  // a sweep if the state holds no f.
  struct PlaneElectrons
  {
    PlaneElectrons(const Problem<2> &problem, System<2> &system, const State &state);

    std::vector<Moments<2>> moments; // by cell; zero where a neighbour's undershoot exceeds them

    // The mean f of the cell that holds each probe. It is empty if that is another process's.
    std::vector<std::optional<MomentumPlane>> at_probes;
  };
}
