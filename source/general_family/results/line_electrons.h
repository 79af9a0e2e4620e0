#pragma once

#include "general_family/results/cell_profiles.h"

// What users read of a state in one dimension, in their units.
namespace boltzsweep::general
{
  // The rows of `profiles.csv`: the averages over each cell.
  std::vector<Record> profiles_of(const Problem<1> &problem, const State &state);

  // f summed over the slices, at a corner of a cell of phase space. The rows lie between the
  // phase_space_nodes(). Bit 0 of `corner` marks the right end and bit 1 the top.
  double phase_space_value(const Problem<1> &problem, const State &state, std::size_t cell,
                           std::size_t row, unsigned int corner);

  // With phonons, the electrons per unit of energy.
  class EnergyDistribution
  {
  public:
    EnergyDistribution(const Problem<1> &problem, const State &state);

    Vector energies;            // in eV
    std::vector<Vector> values; // by place and energy, in cm⁻³/eV
  };
}
