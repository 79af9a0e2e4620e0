#pragma once

#include "drift_diffusion/exit_probabilities.h"
#include "general_family/discretization/problem.h"

namespace boltzsweep::general
{
  // Reads the fluxes and the charges of the terminals from a state. All processes get the same.
  template <int dim>
  class Terminals
  {
  public:
    // `problem` must outlive this object.
    explicit Terminals(const Problem<dim> &problem) : problem(problem) {}

    // The flux of electrons into the device through the contacts of each terminal. In a dense layer
    // it is the difference of two thermal fluxes, and has their round-off.
    Vector contact_fluxes(const Vector &fluxes) const;

    // The residual of Poisson's equation at each terminal, which is its charge times the screening.
    Vector charges(const State &state) const;

    // Find a device's ExitProbabilities in this potential, for the functions below. The last ones
    // stay if the potential has nowhere moved by more than `allowed`.
    void follow(const double *potential, double allowed = 0);

    // The collisions have changed.
    void forget() { known_potential.clear(); }

    // The same as contact_fluxes() in a steady device, but measured where the electrons are fewest.
    Vector steady_fluxes(const State &state) const;

    // About the flux that a bias of kT/q drives through the best path between two terminals.
    double thermal_flux(const double *density) const;

    // In a plane, how often the field across a device's current turns an electron round before it
    // collides. It is the mean over the places that limit the current, or over all electrons if
    // that is more.
    double bounces(const double *density) const;

  private:
    Eigen::VectorXd weighted_sums(const Eigen::MatrixXd &weights, const double *density) const;
    double turns_in(const double *potential, std::size_t cell, unsigned int axis) const;
    double uniform_flux(double density) const;

    const Problem<dim> &problem;
    ExitProbabilities exits;
    Vector known_potential;

    // A row for each terminal, with the weights of State::fluxes and of each cell's density.
    Eigen::MatrixXd by_flux, by_density, by_bounces;
    Eigen::MatrixXd by_sink; // likewise, of each cell's recombination
    Eigen::MatrixXd by_mass; // the weights of the turns of all electrons, and of their number
  };
}
