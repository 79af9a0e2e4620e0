#include "general_family/bulk/velocity_curve.h"

#include <algorithm>

namespace boltzsweep::general
{
  namespace
  {
    // The first linear velocity, at which the electrons are still cold.
    constexpr double first_velocity = 1. / 64;

    // A cubic through values at the whole numbers, with its derivative. Beyond both ends the values
    // go on with the given slopes.
    std::array<double, 2> interpolate(const Vector &values, const double place,
                                      const double first_slope, const double last_slope)
    {
      const auto last = double(values.size() - 1);
      if (!(place > 0))
        return {values.front() + first_slope * place, first_slope};
      if (place >= last)
        return {values.back() + last_slope * (place - last), last_slope};
      const auto k = static_cast<std::size_t>(place);
      const double t = place - double(k);
      const double rise = values[k + 1] - values[k];
      // The harmonic mean keeps the cubic monotone.
      const auto mean = [](const double a, const double b)
      { return a * b > 0 ? 2 * a * b / (a + b) : 0; };
      const double left = k > 0 ? mean(values[k] - values[k - 1], rise) : first_slope;
      const double right =
          k + 2 < values.size() ? mean(rise, values[k + 2] - values[k + 1]) : last_slope;
      const double square = 3 * rise - 2 * left - right;
      const double cube = left + right - 2 * rise;
      return {values[k] + t * (left + t * (square + t * cube)),
              left + t * (2 * square + 3 * t * cube)};
    }
  }

  VelocityCurve::VelocityCurve(const Scattering &scattering, const Impurities &impurities,
                               const double free_path, const unsigned int n_cells)
      : free_path(free_path)
  {
    // Once electrons hold many phonons' energy, the velocity has saturated and the energy rises
    // with the field. A velocity that falls again would make drift-diffusion ill-posed, so it is
    // held.
    const double saturated_energy = 2 + 6 * scattering.largest_jump();

    constexpr std::size_t most_fields = 20;
    for (double field = first_velocity / free_path; log_velocities.size() < most_fields; field *= 2)
    {
      const BulkState state = solve_bulk(scattering, impurities, field, n_cells,
                                         log_energies.empty() ? 0 : std::exp(log_energies.back()));
      const double velocity = log_velocities.empty() ? first_velocity : state.velocity;
      log_velocities.push_back(std::fmax(
          std::log(velocity), log_velocities.empty() ? -HUGE_VAL : log_velocities.back()));
      log_energies.push_back(std::log(std::max(state.mean_energy, 1.)));
      if (log_velocities.size() >= 3 && state.mean_energy > saturated_energy)
        break;
    }
  }

  std::array<double, 2> VelocityCurve::mobility_share(const double linear_velocity) const
  {
    if (linear_velocity <= first_velocity)
      return {1, 0};
    const auto [logarithm, slope] =
        interpolate(log_velocities, std::log2(linear_velocity / first_velocity), M_LN2, 0);
    const double share = std::exp(logarithm) / linear_velocity;
    return {share, share / linear_velocity * (slope / M_LN2 - 1)};
  }

  double VelocityCurve::mean_energy(const double field) const
  {
    const double place = std::log2(std::max(field * free_path / first_velocity, 1.));
    return std::exp(interpolate(log_energies, place, 0, M_LN2)[0]);
  }
}
