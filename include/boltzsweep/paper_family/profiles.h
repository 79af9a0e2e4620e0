#pragma once

#include <boltzsweep/model/units.h>
#include <boltzsweep/output/record.h>
#include <boltzsweep/paper_family/problem.h>

namespace boltzsweep
{
  /// The rows of `profiles.csv`. Each holds the averages of the density, the field, the current and
  /// the other profiles over one column of the mesh.
  std::vector<Record> profiles_of(const Problem &problem, const State &state,
                                  const Units &units = {});

  /// The mass, the norms and the contact currents of `state`, named as in `history.csv`.
  Record totals_of(const Problem &problem, const State &state, const Units &units = {});

  /// The contact currents with the displacement current added. They are not a number unless
  /// Model::has_terminals().
  Record total_currents_of(const Problem &problem, const State &state, const Units &units = {});
}
