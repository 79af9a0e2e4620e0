#include "physics/scattering.h"

#include "model/physical_constants.h"

#include <algorithm>

namespace boltzsweep
{
  using namespace si;

  Scattering::Scattering(const PhononSettings &lattice, const Device &device)
      : temperature(device.temperature)
  {
    constexpr double hbar = reduced_planck_constant;
    const double kt = boltzmann_constant * temperature;
    const double states_mass = lattice.density_of_states_mass * electron_mass;
    const double thermal_velocity = std::sqrt(kt / (device.effective_mass * electron_mass));
    const double mass_density = 1e3 * lattice.mass_density; // kg/m³
    kane.nonparabolicity = lattice.nonparabolicity * kt / elementary_charge;

    // Turns a coupling in SI units into a factor of KaneBand::states().
    const double per_coupling = std::pow(states_mass, 1.5) * std::sqrt(kt) /
                                (2 * M_PI * M_PI * std::pow(hbar, 3)) * micrometre /
                                thermal_velocity;
    acoustic_strength = per_coupling * 2 * M_PI * kt *
                        std::pow(lattice.acoustic_potential * elementary_charge, 2) /
                        (hbar * mass_density * std::pow(lattice.sound_speed * centimetre, 2));
    for (std::size_t k = 0; k < lattice.energies.size(); ++k)
    {
      const double energy = 1e-3 * elementary_charge * lattice.energies[k];
      const double strength = per_coupling * M_PI * lattice.valleys[k] * hbar *
                              std::pow(lattice.couplings[k] * elementary_charge / centimetre, 2) /
                              (mass_density * energy);
      const double occupation = 1 / std::expm1(energy / kt);
      phonons.push_back({energy / kt, strength * occupation});
      phonons.push_back({-energy / kt, strength * (occupation + 1)});
    }

    const double debye_squared_times_doping = device.permittivity * vacuum_permittivity * kt *
                                              std::pow(centimetre, 3) /
                                              std::pow(elementary_charge, 2);
    screening_times_doping = 8 * states_mass * kt * debye_squared_times_doping / (hbar * hbar);

    // The mobility is q/m times the Maxwellian's mean of v_x²/rate. The midpoint rule in √e suits
    // the kinks where phonons begin to be emitted.
    constexpr int n_samples = 400;
    constexpr double largest_root = 5;
    const double mobility_unit =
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
    for (const Mechanism &phonon : phonons)
      largest = std::max(largest, phonon.jump);
    return largest;
  }

  double Scattering::lattice_rate(const double energy) const
  {
    double rate = acoustic_strength * kane.states(energy);
    for (const auto &[jump, strength] : phonons)
      rate += strength * kane.states(energy + jump);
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

  // The reciprocal mobility is a concave function of the strength, so Newton's method rises to the
  // root from zero.
  Impurities Scattering::fitted(const double doping, const double wanted) const
  {
    constexpr double least_screening_doping = 1e12; // without one, the Debye length has no end
    Impurities result = {0, screening_times_doping / std::max(doping, least_screening_doping)};
    Vector unit_rates;
    for (const Sample &sample : samples)
      unit_rates.push_back(impurity_rate({1, result.screening}, sample.energy));

    constexpr int most_iterations = 100;
    for (int iteration = 0; iteration < most_iterations; ++iteration)
    {
      double value = 0;
      double decline = 0;
      for (std::size_t k = 0; k < samples.size(); ++k)
      {
        const double path = 1 / (samples[k].lattice_rate + result.strength * unit_rates[k]);
        value += samples[k].weight * path;
        decline += samples[k].weight * path * path * unit_rates[k];
      }
      if (value <= (1 + 1e-10) * wanted)
        break;
      result.strength += (value / wanted - 1) * value / decline;
    }
    return result;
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
