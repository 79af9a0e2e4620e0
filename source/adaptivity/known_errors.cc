#include "adaptivity/known_errors.h"

#include <algorithm>
#include <cmath>

namespace boltzsweep
{
  void KnownErrors::add(const double bias, const MeshError &error)
  {
    by_bias[bias] = {error.is_known() ? error.total() : HUGE_VAL, error.of_charges};
  }

  std::optional<MeshError> KnownErrors::standing_for(const double bias, const Family &family) const
  {
    const auto above = by_bias.lower_bound(bias);
    if (above == by_bias.end() || (above == by_bias.begin() && above->first != bias))
      return std::nullopt;
    const auto below = above->first == bias ? above : std::prev(above);
    if (!family.errs_alike(bias, below->first) && !family.errs_alike(bias, above->first))
      return std::nullopt;
    MeshError error = {std::max(below->second.of_currents, above->second.of_currents)};
    error.of_charges = std::max(below->second.of_charges, above->second.of_charges);
    return error;
  }

  // Those of format 2 belong to an earlier scheme.
  void KnownErrors::serialize(Archive &archive)
  {
    if (archive.version() < 3)
      return;
    Vector rows;
    for (const auto &[bias, errors] : by_bias)
      rows.insert(rows.end(), {bias, errors.of_currents, errors.of_charges});
    archive.exchange("run/estimated_errors", rows);
    by_bias.clear();
    for (std::size_t k = 0; k + 2 < rows.size(); k += 3)
      by_bias[rows[k]] = {rows[k + 1], rows[k + 2]};
  }
}
