#include "physics/holes.h"

#include "model/physical_constants.h"

#include <algorithm>
#include <cmath>

namespace boltzsweep
{
  Recombination::Rate Recombination::at(const double electrons, const double holes) const
  {
    const double n = std::max(electrons, 0.), p = std::max(holes, 0.), n_i = intrinsic_density;
    const double sum = n + p + 2 * n_i;
    const double capture = inverse_lifetime * (n / sum);
    const double generation = inverse_lifetime * n_i * (n_i / sum);
    return {capture * p - generation, capture, generation,
            electrons < 0 ? 0 : inverse_lifetime * std::pow((p + n_i) / sum, 2),
            holes < 0 ? 0 : inverse_lifetime * std::pow((n + n_i) / sum, 2)};
  }

  double Recombination::neutral_density(const double net_doping) const
  {
    const double majority =
        0.5 * std::abs(net_doping) + std::hypot(0.5 * net_doping, intrinsic_density);
    return net_doping >= 0 ? majority : intrinsic_density * (intrinsic_density / majority);
  }

  double measured_hole_mobility(const double impurities, const double temperature)
  {
    const double n = std::max(impurities, 1.);
    const double of_lattice = 470.5 * std::pow(temperature / si::room_temperature, -2.2);
    return 44.9 * std::exp(-9.23e16 / n) + of_lattice / (1 + std::pow(n / 2.23e17, 0.719)) -
           29 / (1 + std::pow(6.1e20 / n, 2));
  }
}
