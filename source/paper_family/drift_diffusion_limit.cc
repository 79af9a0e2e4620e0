#include "paper_family/drift_diffusion_limit.h"

#include <boltzsweep/paper_family/moments.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    // The density at each contact. It is twice that of the inflow, which fills only one half-space.
    std::array<double, 2> contact_densities(const Problem &problem)
    {
      std::array<double, 2> contacts = {};
      for (unsigned int half = 0; half < 2; ++half)
        contacts[half] = 2 * half_integral(problem.mesh(), half, speed_power(problem.mesh(), 0),
                                           problem.contact_inflow());
      return contacts;
    }
  }

  DriftDiffusionEquations drift_diffusion_limit(const Problem &problem)
  {
    constexpr double least_share = 1e-6; // of the largest frequency, where collisions vanish
    double largest = 1e-200;             // positive even without any collisions
    for (const CellCoefficient &frequency : problem.collision_frequency())
      largest = std::max(largest, frequency.mean);
    Vector diffusivities;
    for (const CellCoefficient &frequency : problem.collision_frequency())
      diffusivities.push_back(problem.model().temperature() /
                              std::max(frequency.mean, least_share * largest));
    const auto [left, right] = contact_densities(problem);
    return {problem.model(),
            problem.mesh().nodes(),
            problem.doping(),
            diffusivities,
            {{{problem.left_potential(), left},
              {problem.left_potential() + problem.potential_rise(), right}}}};
  }

  bool has_drift_diffusion_limit(const Problem &problem)
  {
    const Model &model = problem.model();
    const auto [left, right] = contact_densities(problem);
    return !model.is_periodic() && !model.prescribed_field && problem.source() == nullptr &&
           left > 0 && right > 0;
  }

  std::optional<DriftDiffusionSolution> solve_drift_diffusion(const Problem &problem)
  {
    if (!has_drift_diffusion_limit(problem))
      return std::nullopt;
    return drift_diffusion_limit(problem).steady_state();
  }

  DriftDiffusionSolution neutral_drift_diffusion(const Problem &problem)
  {
    return drift_diffusion_limit(problem).neutral_state();
  }

  std::optional<DriftDiffusionSolution> step_drift_diffusion(const Problem &problem,
                                                             const double rate,
                                                             const DriftDiffusionSolution &history,
                                                             const DriftDiffusionSolution &guess)
  {
    return drift_diffusion_limit(problem).step(rate, history, guess);
  }
}
