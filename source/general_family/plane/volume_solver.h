#pragma once

#include "general_family/discretization/exit_probabilities.h"
#include "general_family/plane/finite_volumes.h"

namespace boltzsweep::general
{
  // The unknowns of the finite volumes, by vertex.
  struct VolumeState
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

  // Solves Poisson's equation and the balance of electrons on finite volumes. The argument
  // `applied` always has the potential of each port.
  class VolumeSolver
  {
  public:
    // `volumes` must outlive this object.
    explicit VolumeSolver(const FiniteVolumes &volumes);

    // Add the time derivative rate (density − history) to the balance.
    void set_step(double rate, const Vector &history);

    // The state without space charge.
    VolumeState neutral(const Vector &applied);

    // An equilibrium from which follow_bias() can reach `applied`. The gates are already there.
    VolumeState equilibrium(const Vector &applied);

    // Move the ports of a solution to `applied`, and solve there until the potential changes by
    // less than `tolerance`. Returns whether that succeeded.
    bool follow_bias(const Vector &applied, double tolerance, VolumeState &state);

    // Those of FiniteVolumes::node(), until the next call.
    const ExitProbabilities &exit_probabilities(const VolumeState &state);

    // The flux of electrons out of the device, by terminal.
    Vector outflows(const VolumeState &state);

    // The solution of the adjoint equations about a steady state. A goal is the sum of the
    // vertices' excess charges times `potential`, and of all fluxes times the rise of `density` on
    // their way. With these weights, a small error in the state leaves the sum as it is. They are
    // empty if the equations are singular.
    VolumeState adjoint(const VolumeState &state, const Goal &goal);

    // The currents that any state induces in the terminals while their potentials are held.
    Vector induced_currents(const VolumeState &state);

  private:
    // Where the velocity saturates, Newton's method may diverge from afar. The careful one holds
    // the mobility within each step until it is near the solution.
    enum class Manner
    {
      bold,
      careful
    };

    std::vector<FiniteVolumes::Flow> flows(const VolumeState &state) const;
    Vector losses(const std::vector<FiniteVolumes::Flow> &flows, const Vector &density) const;
    Vector loss_rates(const std::vector<FiniteVolumes::Flow> &flows) const;
    double potential_of_charge(std::size_t vertex, double density) const;
    Vector solve_poisson(const Vector &screening_density, Vector charges);
    Vector laplace_potential(const Vector &applied);
    std::optional<Vector> newton_step(const Vector &applied, const VolumeState &state,
                                      bool is_mobility_held);
    bool newton(const Vector &applied, double tolerance, Manner manner, VolumeState &state);
    bool ramp(const Vector &applied, double tolerance, Manner manner, VolumeState &state);
    double settle_density(VolumeState &state);

    const FiniteVolumes &volumes;
    SparseSystem single, coupled; // with one and with two unknowns at each vertex
    ExitProbabilities exits;
    double rate = 0;
    Vector history;
  };
}
