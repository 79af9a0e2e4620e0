#pragma once

#include "drift_diffusion/hole_network.h"
#include "drift_diffusion/mobility.h"
#include "linear_algebra/sparse_system.h"

#include <memory>

namespace boltzsweep
{
  // The unknowns of a Network, by vertex.
  struct NetworkState
  {
    // What drives the electrons: in equilibrium their density is its exponential.
    double driving(const std::size_t vertex) const
    {
      return potential[vertex] - (quantum.empty() ? 0 : quantum[vertex]);
    }

    Vector potential;    // in kT/q
    Vector density;      // of the electrons, in the model's units; zero inside the oxides
    Vector holes = {};   // likewise; empty without them
    Vector quantum = {}; // the quantum potential in kT; empty without the correction
  };

  // Drift-diffusion by finite volumes, in any dimension: a volume around each vertex of a mesh,
  // joined to its neighbours along the edges by Scharfetter and Gummel's fluxes (IEEE Transactions
  // on Electron Devices 16, 1969). Potentials are in kT/q, and a flux is the integral of v f over
  // the velocities and over a volume's face.
  struct Network
  {
    // An edge between two materials has a link for each.
    struct Link
    {
      unsigned int from, to, axis;
      double length;
      double capacitance; // the face over the length, times the relative permittivity
      double conductance; // the same times the low-field diffusivity; zero in an oxide
      Mobility mobility;
    };

    // A vertex on a contact.
    struct Port
    {
      unsigned int vertex, contact, terminal;
      double density = 0; // that the contact injects; zero for a gate

      // The exchange velocity times the face. Zero if the contact holds the density, or is a gate.
      double exchange = 0;
      double face = 1; // its share of the contact's width
      double x = 0, y = 0;
    };

    // The flux along a link, and its derivatives.
    struct Flow
    {
      double flux;
      double forward,
          backward;   // the flux is `forward` times one density, less `backward` times the other
      double by_rise; // of the potential along the link, at a fixed mobility
      double by_saturation; // what the mobility's change adds to that
    };

    // Its vertices have no volumes and no links yet.
    Network(std::size_t size, unsigned int n_terminals, double screening);

    std::size_t size() const { return volumes.size(); }

    // A vertex's number in the ExitProbabilities.
    unsigned int node(const unsigned int vertex) const { return n_terminals + vertex; }

    static Flow flow(const Link &link, const NetworkState &state);

    // The flux of the electric field −∇Φ out of each volume.
    Vector field_outflows(const Vector &potential) const;

    // The residual of Poisson's equation. At a port it is the charge on the contact, times
    // `screening`.
    Vector excess_charges(const NetworkState &state) const;

    // How much a density at one vertex would move the potential there, against its neighbours'.
    double potential_of_charge(const std::size_t vertex, const double density) const
    {
      return screening * volumes[vertex] * density / capacitances[vertex];
    }

    // The densities that balance the doping, but are nowhere zero in the semiconductor.
    NetworkState neutral_state(Vector potential) const;

    // The pairs of vertices that a link joins, in both orders.
    SparseSystem::Pattern neighbours() const;

    // No density in the semiconductor is less, so that none underflows.
    static constexpr double least_density = 1e-200;

    unsigned int n_terminals;
    double screening; // the potential's curvature for each unit of density
    std::vector<Link> links;
    std::vector<Port> ports;

    // By vertex.
    Vector volumes;      // of semiconductor
    Vector donors;       // the number of electrons that would balance them
    Vector capacitances; // the sum over the links
    std::vector<bool> has_free_potential, has_free_density;

    std::shared_ptr<const HoleNetwork> holes; // null without acceptors

    double density_gradient = 0; // the constant of the quantum correction; zero without it

    // Each vertex on an oxide's interface, with its neighbour in the semiconductor's depth.
    std::vector<std::array<unsigned int, 2>> interface;
  };
}
