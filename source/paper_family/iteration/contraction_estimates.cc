#include <boltzsweep/paper_family/contraction_estimates.h>

#include <algorithm>
#include <limits>

namespace boltzsweep
{
  namespace
  {
    double share(const double part, const double rest)
    {
      return part > 0 ? part / (part + rest) : 0;
    }
  }

  ContractionEstimates estimate_contraction(const Problem &problem, const Vector &field,
                                            const double rate)
  {
    double least_frequency = std::numeric_limits<double>::infinity();
    double frequency = 0;
    double acceleration = 0;
    for (std::size_t i = 0; i < field.size(); ++i)
    {
      least_frequency = std::min(least_frequency, problem.collision_frequency()[i].mean);
      frequency = std::max(frequency, problem.collision_frequency()[i].mean);
      acceleration = std::max(acceleration, std::abs(problem.model().acceleration(field[i])));
    }

    // A linear function u on a cell has u(0)² Δv/4 ≤ ∫ u² dv.
    const double trace_bound = 0.25 * problem.mesh().dv();
    const double epsilon = problem.model().epsilon;
    const double absorption = epsilon * epsilon * rate;
    const double sharper_absorption = 2 * absorption - 2 * std::pow(epsilon, 2.5);

    ContractionEstimates estimates = {
        std::sqrt(std::max(share(frequency, absorption),
                           share(acceleration, trace_bound * epsilon * rate))),
        std::nullopt, std::sqrt(share(frequency, 2 * absorption))};
    if (sharper_absorption + least_frequency > 0)
      estimates.nls_2 =
          std::sqrt(std::max(share(frequency, sharper_absorption),
                             share(acceleration, trace_bound * std::pow(epsilon, 1.5))));
    return estimates;
  }
}
