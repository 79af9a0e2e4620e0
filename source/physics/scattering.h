#pragma once

#include <boltzsweep/model/device.h>
#include <boltzsweep/model/phonons.h>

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

  // Scattering by ionised donors. It is elastic and isotropic, at Brooks and Herring's rate of
  // momentum loss, with a fitted strength.
  struct Impurities
  {
    double strength = 0;
    double screening = 1; // (2 p L/ħ)² for the Debye length L, over p²/2 in thermal units

    bool operator==(const Impurities &other) const
    {
      return strength == other.strength && screening == other.screening;
    }
  };

  // The rates at which a crystal at one temperature scatters electrons. They are given per µm of
  // flight at the thermal velocity.
  class Scattering
  {
  public:
    // Takes an electron from the energy e to e + jump, in any direction, at the rate `strength`
    // times the density of states there.
    struct Mechanism
    {
      double jump, strength;
    };

    // Only the device's mass, permittivity and temperature count.
    Scattering(const PhononSettings &lattice, const Device &device);

    const KaneBand &band() const { return kane; }

    // The emission and the absorption of each phonon.
    const std::vector<Mechanism> &inelastic() const { return phonons; }

    // The energy of the largest of them.
    double largest_jump() const;

    // The total rate of the acoustic and the inelastic phonons.
    double lattice_rate(double energy) const;

    double impurity_rate(const Impurities &impurities, double energy) const;

    // The low-field mobility in cm²/Vs.
    double mobility(const Impurities &impurities = {}) const;

    // The impurities of a `doping` in cm⁻³ that give `mobility`. They have no strength if the
    // lattice alone allows no more than that.
    Impurities fitted(double doping, double mobility) const;

    // The same donors as `impurities` of `other`, which is this crystal at another temperature.
    Impurities carried_over(const Impurities &impurities, const Scattering &other) const;

  private:
    // A point of the integral over the energy that gives the mobility.
    struct Sample
    {
      double energy, weight, lattice_rate;
    };

    KaneBand kane;
    double temperature;
    double screening_times_doping;
    double acoustic_strength;
    std::vector<Mechanism> phonons;
    std::vector<Sample> samples;
  };

  // The mobility of phosphorus-doped silicon at 300 K in cm²/Vs, for a doping in cm⁻³. This is the
  // fit to measurements of Masetti, Severi and Solmi (IEEE Transactions on Electron Devices 30,
  // 1983).
  double measured_silicon_mobility(double doping);
}
