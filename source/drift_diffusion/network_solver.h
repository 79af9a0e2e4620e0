#pragma once

#include "drift_diffusion/exit_probabilities.h"
#include "drift_diffusion/network.h"

namespace boltzsweep
{
  // The unknowns of a Network, by vertex.
  struct NetworkState
  {
    Vector potential; // in kT/q
    Vector density;   // in the model's units; zero inside the oxides
  };

  // The current or the charge of a terminal.
  struct Goal
  {
    unsigned int terminal;
    bool is_charge;
  };

  // Solves Poisson's equation and the balance of electrons on a Network. The argument
  // `applied` always has the potential of each port.
  class NetworkSolver
  {
  public:
    // Of Newton's last step, in kT/q. The error that it leaves is about its square.
    static constexpr double full_tolerance = 1e-5;

    // `network` must outlive this object.
    explicit NetworkSolver(const Network &network);

    // Add the time derivative rate (density − history) to the balance.
    void set_step(double rate, const Vector &history);

    // The state without space charge.
    NetworkState neutral(const Vector &applied);

    // An equilibrium from which follow_bias() can reach `applied`. The gates are already there.
    NetworkState equilibrium(const Vector &applied);

    // Move the ports of a solution to `applied`, and solve there until the potential changes by
    // less than `tolerance`. Returns whether that succeeded.
    bool follow_bias(const Vector &applied, double tolerance, NetworkState &state);

    // Those of Network::node(), until the next call.
    const ExitProbabilities &exit_probabilities(const NetworkState &state);

    // The flux of electrons out of the device, by terminal.
    Vector outflows(const NetworkState &state);

    // The solution of the adjoint equations about a steady state. A goal is the sum of the
    // vertices' excess charges times `potential`, and of all fluxes times the rise of `density` on
    // their way. With these weights, a small error in the state leaves the sum as it is. They are
    // empty if the equations are singular.
    NetworkState adjoint(const NetworkState &state, const Goal &goal);

    // The currents that any state induces in the terminals while their potentials are held.
    Vector induced_currents(const NetworkState &state);

  private:
    // Where the velocity saturates, Newton's method may diverge from afar. The careful one holds
    // the mobility within each step until it is near the solution.
    enum class Manner
    {
      bold,
      careful
    };

    std::vector<Network::Flow> flows(const NetworkState &state) const;
    Vector losses(const std::vector<Network::Flow> &flows, const Vector &density) const;
    Vector loss_rates(const std::vector<Network::Flow> &flows) const;
    double potential_of_charge(std::size_t vertex, double density) const;
    Vector solve_poisson(const Vector &screening_density, Vector charges);
    Vector laplace_potential(const Vector &applied);
    std::optional<Vector> newton_step(const Vector &applied, const NetworkState &state,
                                      bool is_mobility_held);
    bool newton(const Vector &applied, double tolerance, Manner manner, NetworkState &state);
    bool ramp(const Vector &applied, double tolerance, Manner manner, NetworkState &state);
    double settle_density(NetworkState &state);

    const Network &network;
    SparseSystem single, coupled; // with one and with two unknowns at each vertex
    ExitProbabilities exits;
    double rate = 0;
    Vector history;
  };
}
