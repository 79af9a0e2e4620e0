#include "physics/scattering.h"

#include "model/physical_constants.h"

#include <algorithm>
#include <stdexcept>

namespace boltzsweep
{
  using namespace si;

  Scattering::Scattering(const Crystal &crystal, const Mechanisms &mechanisms)
      : kane(crystal.band),
        temperature(crystal.temperature)
  {
    const double kt = crystal.thermal_energy, thermal_velocity = crystal.thermal_velocity;
    const auto add = [&](const Mechanism &mechanism, const double jump)
    {
      const double factor =
          crystal.states_unit * micrometre / thermal_velocity * std::exp(-std::max(jump, 0.));
      of_lattice.push_back(
          {jump, [factor, jump, kt, band = kane, coupling = mechanism.coupling](const double energy)
           {
             const double lower = std::min(energy, energy + jump);
             return lower > 0 ? factor * coupling(kt * lower) * band.states(energy + jump) : 0;
           }});
    };
    for (const Mechanism &mechanism : mechanisms)
    {
      if (!(mechanism.quantum >= 0 && mechanism.quantum < 100 * elementary_charge))
        throw std::invalid_argument("A mechanism's quantum is in J, and cannot be negative");
      add(mechanism, mechanism.quantum / kt);
      if (mechanism.quantum != 0)
        add(mechanism, -mechanism.quantum / kt);
    }

    const double debye_squared_times_doping =
        crystal.permittivity * kt * std::pow(centimetre, 3) / std::pow(elementary_charge, 2);
    screening_times_doping = 8 * crystal.states_mass * kt * debye_squared_times_doping /
                             std::pow(reduced_planck_constant, 2);

    // The mobility is q/m times the Maxwellian's mean of v_x²/rate. The midpoint rule in √e suits
    // the kinks where phonons begin to be emitted.
    constexpr int n_samples = 400;
    constexpr double largest_root = 5;
    mobility_unit =
        micrometre * thermal_velocity * elementary_charge / (kt * centimetre * centimetre);
    double total = 0;
    for (int k = 0; k < n_samples; ++k)
    {
      const double root = largest_root * (k + 0.5) / n_samples;
      const double energy = root * root;
      const double electrons = root * kane.states(energy) * std::exp(-energy);
      const double speed = kane.momentum(energy) / kane.mass(energy);
      samples.push_back({energy, electrons * speed * speed / 3, lattice_rate(energy)});
      total += electrons;
    }
    for (Sample &sample : samples)
      sample.weight *= mobility_unit / total;
  }

  double Scattering::largest_jump() const
  {
    double largest = 0;
    for (const Transition &transition : of_lattice)
      largest = std::max(largest, transition.jump);
    return largest;
  }

  double Scattering::lattice_rate(const double energy) const
  {
    double rate = 0;
    for (const Transition &transition : of_lattice)
      rate += transition.rate(energy);
    return rate;
  }

  double Scattering::impurity_rate(const Impurities &impurities, const double energy) const
  {
    if (impurities.strength == 0)
      return 0;
    const double gamma = energy * (1 + kane.nonparabolicity * energy);
    const double b = impurities.screening * gamma;
    constexpr double small = 1e-4; // below it, the difference would lose its digits
    const double logarithm = b < small ? b * b * (0.5 - 2 * b / 3) : std::log1p(b) - b / (1 + b);
    return impurities.strength * kane.states(energy) * logarithm / (gamma * gamma);
  }

  double Scattering::mobility(const Impurities &impurities) const
  {
    double sum = 0;
    for (const Sample &sample : samples)
      sum += sample.weight / (sample.lattice_rate + impurity_rate(impurities, sample.energy));
    return sum;
  }

  // The strength of `unit_rates` that brings the mobility with `rates` down to the `wanted` one.
  // The reciprocal mobility is a concave function of it, so Newton's method rises to the root from
  // zero.
  double Scattering::strength_for(const double wanted, const Vector &rates,
                                  const Vector &unit_rates) const
  {
    constexpr int most_iterations = 100;
    double strength = 0;
    for (int iteration = 0; iteration < most_iterations; ++iteration)
    {
      double value = 0;
      double decline = 0;
      for (std::size_t k = 0; k < samples.size(); ++k)
      {
        const double path = 1 / (rates[k] + strength * unit_rates[k]);
        value += samples[k].weight * path;
        decline += samples[k].weight * path * path * unit_rates[k];
      }
      if (value <= (1 + 1e-10) * wanted)
        break;
      strength += (value / wanted - 1) * value / decline;
    }
    return strength;
  }

  Impurities Scattering::fitted(const double doping, const double wanted) const
  {
    constexpr double least_screening_doping = 1e12; // without one, the Debye length has no end
    const double screening = screening_times_doping / std::max(doping, least_screening_doping);
    Vector rates, unit_rates;
    for (const Sample &sample : samples)
    {
      rates.push_back(sample.lattice_rate);
      unit_rates.push_back(impurity_rate({1, screening}, sample.energy));
    }
    return {strength_for(wanted, rates, unit_rates), screening};
  }

  double Scattering::fitted_surface(const Impurities &impurities, const double rate) const
  {
    Vector rates, unit_rates;
    double of_bulk = 0;
    for (const Sample &sample : samples)
    {
      rates.push_back(sample.lattice_rate + impurity_rate(impurities, sample.energy));
      unit_rates.push_back(surface_rate(sample.energy));
      of_bulk += sample.weight / rates.back();
    }
    return strength_for(1 / (1 / of_bulk + rate / mobility_unit), rates, unit_rates);
  }

  // A rate per length is the constant coupling times √T/T², over the thermal velocity.
  Impurities Scattering::carried_over(const Impurities &impurities, const Scattering &other) const
  {
    return {impurities.strength * std::pow(other.temperature / temperature, 2),
            impurities.screening * screening_times_doping / other.screening_times_doping};
  }

  double measured_silicon_mobility(const double doping)
  {
    return 68.5 + 1345.5 / (1 + std::pow(doping / 9.2e16, 0.711)) -
           56.1 / (1 + std::pow(3.41e20 / doping, 1.98));
  }
}
