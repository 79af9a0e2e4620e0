#pragma once

#include <cmath>

namespace boltzsweep
{
  // Kane's band, e (1 + α e) = p²/2, in thermal units: energies in kT, momenta in √(m kT) and
  // velocities in √(kT/m). With α = 0 it is a parabola.
  struct KaneBand
  {
    double nonparabolicity = 0;

    double energy(const double momentum_squared) const
    {
      return momentum_squared / (1 + std::sqrt(1 + 2 * nonparabolicity * momentum_squared));
    }

    double momentum(const double energy) const
    {
      return std::sqrt(2 * energy * (1 + nonparabolicity * energy));
    }

    // The momentum over the velocity.
    double mass(const double energy) const { return 1 + 2 * nonparabolicity * energy; }

    // The density of states, p² dp/de.
    double states(const double energy) const
    {
      return energy > 0 ? momentum(energy) * mass(energy) : 0;
    }
  };
}
