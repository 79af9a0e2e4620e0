#pragma once

#include <boltzsweep/discretization/problem.h>
#include <boltzsweep/model/units.h>
#include <boltzsweep/output/record.h>

namespace boltzsweep
{
  /// The rows of `profiles.csv`: the averages over each column.
  std::vector<Record> profiles_of(const Problem &problem, const State &state,
                                  const Units &units = {});

  /// The mass, the norms and the contact currents.
  Record totals_of(const Problem &problem, const State &state, const Units &units = {});

  /// The contact currents with the displacement current; missing without Model::has_terminals().
  Record total_currents_of(const Problem &problem, const State &state, const Units &units = {});
}
