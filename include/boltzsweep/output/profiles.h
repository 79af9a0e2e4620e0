#pragma once

#include <boltzsweep/discretization/problem.h>
#include <boltzsweep/output/record.h>

namespace boltzsweep
{
  /// The rows of `profiles.csv`: the averages over each column.
  std::vector<Record> profiles_of(const Problem &problem, const State &state);

  /// The mass, the norms and the contact currents.
  Record totals_of(const Problem &problem, const State &state);
}
