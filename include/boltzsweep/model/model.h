#pragma once

#include <boltzsweep/model/function.h>

#include <cmath>
#include <optional>

namespace boltzsweep
{
  /// What happens at the two ends of the device.
  enum class Boundary
  {
    contacts, ///< Given inflow and potentials.
    periodic  ///< What leaves at one end enters at the other.
  };

  /// The scaled Boltzmann-Poisson system
  ///
  ///     ε ∂t f + v ∂x f + β² E ∂v f = (ω/ε)(M ρ − f) + ε q,    ∂x E = (γ²/β²)(ζ ρ − D),
  ///
  /// with ρ = ∫ f dv, E = ∂x Φ, and M the Maxwellian of variance α².
  struct Model
  {
    double epsilon = 1; ///< ε, the Knudsen number.
    double alpha = 1;   ///< α, the thermal velocity.
    double beta = 1;    ///< β, the velocity that a unit of potential gives.
    double gamma = 1;   ///< γ, the plasma frequency at unit density.
    double zeta = 1;    ///< ζ, the unit of density over that of doping.

    Function doping = 1.;                         ///< D(x).
    Function collision_frequency = 1.;            ///< ω(x, t), zero or more.
    Function source = 0.;                         ///< q(x, v, t).
    std::optional<Function> initial_distribution; ///< f(x, v) at the start; by default D M.
    std::optional<Function> prescribed_field;     ///< E(x, t), in place of Poisson's equation.

    Boundary boundary = Boundary::contacts; ///< The kind of both ends.
    Function left_potential = 0.;           ///< Φ(t) at the left contact.
    Function right_potential = 0.;          ///< Φ(t) at the right contact.
    std::optional<Function> inflow;         ///< f(x, v, t) entering at contacts; by default D M.

    /// Whether the ends are periodic.
    bool is_periodic() const { return boundary == Boundary::periodic; }

    /// Whether the field follows the charge between two contacts, which then carry a total current.
    bool has_terminals() const { return !is_periodic() && !prescribed_field && gamma > 0; }

    /// Θ = α², the Maxwellian's variance.
    double temperature() const { return alpha * alpha; }

    /// Θ/β², the thermal voltage.
    double thermal_potential() const { return temperature() / (beta * beta); }

    /// The length over which a density of charges screens a field.
    double debye_length(const double density) const { return alpha / (gamma * std::sqrt(density)); }

    /// β² E, the acceleration in a field.
    double acceleration(const double field) const { return beta * beta * field; }

    /// γ²/β², the factor in Poisson's equation.
    double charge_factor() const { return gamma * gamma / (beta * beta); }

    /// Whether any datum that is in use varies in time.
    bool depends_on_time() const;
  };
}
