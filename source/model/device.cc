#include <boltzsweep/model/device.h>

#include "model/physical_constants.h"

#include <cmath>

namespace boltzsweep
{
  using namespace si;

  namespace
  {
    constexpr double speed = micrometre / picosecond;
    constexpr double density_unit = 1e15; // cm⁻³
  }

  double Device::built_in_potential() const
  {
    return boltzmann_constant * temperature / elementary_charge *
           std::log(doping(length, 0, 0) / doping(0, 0, 0));
  }

  Model Device::model() const
  {
    const double mass = effective_mass * electron_mass;
    const double density = density_unit / std::pow(centimetre, 3);
    const double rate_times_mobility =
        elementary_charge * picosecond / (mass * centimetre * centimetre);

    Model model;
    model.alpha = std::sqrt(boltzmann_constant * temperature / mass) / speed;
    model.beta = std::sqrt(elementary_charge / mass) / speed;
    model.gamma = picosecond * elementary_charge *
                  std::sqrt(density / (permittivity * vacuum_permittivity * mass));
    model.doping = Function::in_plane([donors = doping](const PhasePoint &point)
                                      { return donors.at(point) / density_unit; },
                                      Function::Time::independent);
    model.collision_frequency =
        Function::in_plane([rate_times_mobility, mu = mobility](const PhasePoint &point)
                           { return rate_times_mobility / mu.at(point); },
                           Function::Time::independent);
    model.right_potential =
        Function([applied = bias, built_in = built_in_potential()](double, double, const double t)
                 { return applied(0, 0, t) + built_in; },
                 bias.depends_on_time() ? Function::Time::dependent : Function::Time::independent);
    return model;
  }

  Units Device::units() const
  {
    const std::string of_all =
        "time: ps; bias: V; potential: V; field: V/µm; density: cm⁻³; doping: cm⁻³; "
        "mean_velocity: cm/s; temperature: K; ";
    const std::string of_line =
        "current: A/cm²; conductance: S/cm²; mass: cm⁻²; "
        "v: 10⁸ cm/s; f: cm⁻³/(10⁸ cm/s); field_norm: V/√µm; l2_norm_squared: cm⁻⁶ ps";
    const std::string of_plane =
        "current: A/cm; current_density: A/cm²; mean_energy: eV; conductance: S/cm; mass: cm⁻¹; "
        "v: 10⁸ cm/s; f: cm⁻³/(10⁸ cm/s)²; field_norm: V; l2_norm_squared: cm⁻⁶ ps²";
    return {density_unit,
            density_unit * micrometre / centimetre,
            velocity_unit,
            effective_mass * electron_mass * speed * speed / boltzmann_constant,
            elementary_charge * density_unit * velocity_unit,
            height ? "x: µm; y: µm; " + of_all + of_plane : "x: µm; " + of_all + of_line};
  }
}
