#pragma once

#include "physics/mechanism.h"

#include <boltzsweep/base/linear.h>

namespace boltzsweep
{
  // Scattering by ionised dopants. It is elastic and isotropic, at Brooks and Herring's rate of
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
    // One way of a Mechanism. It takes an electron from the energy e to e + jump, both in kT.
    struct Transition
    {
      double jump;
      std::function<double(double energy)> rate;
    };

    Scattering(const Crystal &crystal, const Mechanisms &mechanisms);
    explicit Scattering(const Crystal &crystal) : Scattering(crystal, mechanisms_of(crystal)) {}

    const KaneBand &band() const { return kane; }

    const std::vector<Transition> &transitions() const { return of_lattice; }

    // The largest of their jumps.
    double largest_jump() const;

    // The total rate of all transitions.
    double lattice_rate(double energy) const;

    double impurity_rate(const Impurities &impurities, double energy) const;

    // The low-field mobility in cm²/Vs.
    double mobility(const Impurities &impurities = {}) const;

    // The impurities of a `doping` in cm⁻³ that give `mobility`. They have no strength if the
    // lattice alone allows no more than that.
    Impurities fitted(double doping, double mobility) const;

    // The strength of surface_rate() that adds `rate` to the reciprocal of the free path with these
    // `impurities`.
    double fitted_surface(const Impurities &impurities, double rate) const;

    // An interface scatters elastically, into all final states alike. This is for unit strength.
    double surface_rate(const double energy) const { return kane.states(energy); }

    // The same donors as `impurities` of `other`, which is this crystal at another temperature.
    Impurities carried_over(const Impurities &impurities, const Scattering &other) const;

  private:
    // A point of the integral over the energy that gives the mobility.
    struct Sample
    {
      double energy, weight, lattice_rate;
    };

    double strength_for(double mobility, const Vector &rates, const Vector &unit_rates) const;

    KaneBand kane;
    double mobility_unit; // that of a free path of 1 µm, in cm²/Vs
    double temperature;
    double screening_times_doping;
    std::vector<Transition> of_lattice;
    std::vector<Sample> samples;
  };

  // The mobility of phosphorus-doped silicon at 300 K in cm²/Vs, for a doping in cm⁻³. This is the
  // fit to measurements of Masetti, Severi and Solmi (IEEE Transactions on Electron Devices 30,
  // 1983).
  double measured_silicon_mobility(double doping);
}
