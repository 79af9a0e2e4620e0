#pragma once

#include "drift_diffusion/mobility.h"

#include <boltzsweep/base/linear.h>

namespace boltzsweep
{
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

    static Flow flow(const Link &link, const Vector &potential, const Vector &density);

    // The flux of the electric field −∇Φ out of each volume.
    Vector field_outflows(const Vector &potential) const;

    // The residual of Poisson's equation. At a port it is the charge on the contact, times
    // `screening`.
    Vector excess_charges(const Vector &potential, const Vector &density) const;

    // The densities that balance the doping, but are nowhere zero in the semiconductor.
    Vector neutral_density() const;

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
  };
}
