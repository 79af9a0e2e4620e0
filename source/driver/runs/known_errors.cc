#include "driver/runs/known_errors.h"

#include <algorithm>
#include <cmath>

namespace boltzsweep
{
  void KnownErrors::add(const double bias, const double error)
  {
    const auto k = std::lower_bound(biases.begin(), biases.end(), bias) - biases.begin();
    if (!std::binary_search(biases.begin(), biases.end(), bias))
    {
      biases.insert(biases.begin() + k, bias);
      errors.insert(errors.begin() + k, 0);
    }
    errors[k] = std::isnan(error) ? HUGE_VAL : error;
  }

  std::optional<double> KnownErrors::standing_for(const double bias, const Family &family) const
  {
    if (biases.empty() || bias < biases.front() || bias > biases.back())
      return std::nullopt;
    const auto above = std::lower_bound(biases.begin(), biases.end(), bias) - biases.begin();
    const auto below = biases[above] == bias ? above : above - 1;
    if (family.errs_alike(bias, biases[below]) || family.errs_alike(bias, biases[above]))
      return std::max(errors[below], errors[above]);
    return std::nullopt;
  }

  void KnownErrors::serialize(Archive &archive)
  {
    const std::string name = "run/known_errors/";
    if (!archive.contains(name + "biases"))
      return;
    archive.exchange(name + "biases", biases);
    archive.exchange(name + "errors", errors);
  }
}
