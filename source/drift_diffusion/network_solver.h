#pragma once

#include "drift_diffusion/fixed_level_solver.h"
#include "drift_diffusion/hole_balance.h"

namespace boltzsweep
{
  // The current or the charge of a terminal.
  struct Goal
  {
    unsigned int terminal;
    bool is_charge;
  };

  // Solves Poisson's equation and the balances of electrons and holes on a Network. The argument
  // `applied` always has the potential of each port.
  class NetworkSolver
  {
  public:
    // Of Newton's last step, in kT/q. The error that it leaves is about its square.
    static constexpr double full_tolerance = 1e-5;

    // `network` must outlive this object.
    explicit NetworkSolver(const Network &network);

    // Add the time derivatives rate (density − history) to the balances. A step keeps the quantum
    // potential that it is given.
    void set_step(double rate, const NetworkState &history);

    // The state without space charge.
    NetworkState neutral(const Vector &applied);

    // An equilibrium from which follow_bias() can reach `applied`. The gates are already there.
    NetworkState equilibrium(const Vector &applied);

    // Move the ports of a solution to `applied`, and solve there until the potential changes by
    // less than `tolerance`. Returns whether that succeeded. If all contacts that pass carriers
    // have one Fermi level, the result is their equilibrium, to round-off.
    bool follow_bias(const Vector &applied, double tolerance, NetworkState &state);

    // Those of Network::node(), until the next call.
    const ExitProbabilities &exit_probabilities(const NetworkState &state);

    // The flux of electrons out of the device, by terminal. With `outflows`, less that of the
    // holes.
    Vector electron_outflows(const NetworkState &state);
    Vector outflows(const NetworkState &state);

    // The solution of the adjoint equations about a steady state. A goal is the sum of the
    // vertices' excess charges times `potential`, and of each carrier's fluxes times the rise of
    // its weight on their way, less its recombination times that weight. With these weights, a
    // small error in the state leaves the sum as it is. They are empty if the equations are
    // singular.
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

    // The Fermi levels toward which a step of Newton's method takes the holes. They follow these
    // alone while they are quiet, and are otherwise unknowns of their own.
    struct HoleLevels
    {
      Vector levels;
      bool are_unknowns = false;
    };

    // Newton's equations. The unknowns of a vertex are the change of its potential, and the
    // relative changes of its electrons and perhaps its holes.
    struct Linearized
    {
      Linearized(const Network &network, unsigned int n_unknowns);

      unsigned int potential(const std::size_t vertex) const { return n_unknowns * vertex; }
      unsigned int electrons(const std::size_t vertex) const { return n_unknowns * vertex + 1; }
      unsigned int holes(const std::size_t vertex) const { return n_unknowns * vertex + 2; }

      unsigned int n_unknowns;
      SparseSystem matrix;
      Vector right_side;
    };

    // network_newton.cc
    std::vector<Network::Flow> flows(const NetworkState &state) const;
    Vector losses(const std::vector<Network::Flow> &flows, const NetworkState &state) const;
    Vector loss_rates(const std::vector<Network::Flow> &flows) const;
    HoleLevels hole_levels(const Vector &applied, const NetworkState &state);
    Linearized *linearize(const Vector &applied, const NetworkState &state, const HoleLevels &holes,
                          bool is_mobility_held);
    void add_holes(const NetworkState &state, const HoleLevels &holes, Linearized &system) const;
    bool newton(const Vector &applied, double tolerance, Manner manner, NetworkState &state);

    // network_solver.cc
    bool ramp(const Vector &applied, double tolerance, Manner manner, NetworkState &state);
    bool settle_quantum(const Vector &applied, double tolerance, Manner manner,
                        NetworkState &state);
    bool finish(const Vector &applied, double tolerance, Manner manner, NetworkState &state);
    double settle_density(NetworkState &state);
    double distance(const Vector &density, const Vector &before) const;
    std::optional<double> common_level(const Vector &applied) const;
    bool settle_at_rest(const Vector &applied, double level, NetworkState &state);
    Vector recombination(const NetworkState &state) const;

    const Network &network;
    FixedLevelSolver at_fixed_levels;
    std::optional<SparseSystem> balance; // of the electrons alone; like the next, made when needed
    std::array<std::optional<Linearized>, 2> linearized; // without and with the holes
    ExitProbabilities exits;
    std::optional<HoleBalance> hole_balance;
    double rate = 0;
    Vector history;
  };
}
