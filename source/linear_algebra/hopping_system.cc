#include "linear_algebra/hopping_system.h"

#include <Eigen/Core>

#include <algorithm>

namespace boltzsweep
{
  HoppingSystem::HoppingSystem(std::vector<unsigned int> order, const std::vector<Edge> &edges)
      : places(std::move(order))
  {
    for (const auto &[a, b] : edges)
      reach = std::max<std::size_t>(reach, std::abs(int(places[a]) - int(places[b])));
  }

  void HoppingSystem::set_zero()
  {
    rates.assign(places.size() * (2 * reach + 1), 0);
  }

  // What hops to an eliminated node goes on at once, in the shares in which particles leave that.
  Vector HoppingSystem::solve(const Vector &given_sinks, const Vector &sources)
  {
    const std::size_t size = places.size();
    Vector sinks(size), values(size), per_total(size);
    for (std::size_t node = 0; node < size; ++node)
    {
      sinks[places[node]] = given_sinks[node];
      values[places[node]] = sources[node];
    }
    for (std::size_t k = 0; k < size; ++k)
    {
      const auto n_later = Eigen::Index(std::min(reach, size - 1 - k));
      const auto later = [&](double *first) { return Eigen::VectorXd::Map(first, n_later); };
      const auto onward = later(rates.data() + index(k, k + 1));
      const double total = sinks[k] + onward.sum();
      per_total[k] = total > 0 ? 1 / total : 0;
      later(values.data() + k + 1) += per_total[k] * values[k] * onward;
      for (std::size_t from = k + 1; from <= k + n_later; ++from)
        if (const double share = per_total[k] * rates[index(from, k)]; share > 0)
        {
          sinks[from] += share * sinks[k];
          later(rates.data() + index(from, k + 1)) += share * onward;
        }
    }
    for (std::size_t k = size; k-- > 0;)
    {
      for (std::size_t from = k + 1; from < std::min(k + 1 + reach, size); ++from)
        values[k] += rates[index(from, k)] * values[from];
      values[k] *= per_total[k];
    }
    Vector solution;
    for (const unsigned int place : places)
      solution.push_back(values[place]);
    return solution;
  }
}
