#pragma once

#include "general_family/discretization/space_mesh.h"
#include "general_family/drift_diffusion_coefficients.h"

namespace boltzsweep::general
{
  // A device as a network: a volume around each vertex of a mesh, joined to its neighbours along
  // the edges. Potentials are in kT/q, and a flux is the integral of v f over the velocities and
  // over a volume's face.
  struct FiniteVolumes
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
    struct Port : SpaceMesh<2>::FixedVertex
    {
      unsigned int terminal;
      double density; // that the contact injects; zero for a gate

      // The exchange velocity times the face. Zero if the contact holds the density, or is a gate.
      double exchange;
      double face; // its share of the contact's width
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

    // `mesh` must be whole. The collision frequency is that at `time`.
    FiniteVolumes(const Setup &setup, const SpaceMesh<2> &mesh, VelocityCurves &curves,
                  VelocityCurves::Accuracy accuracy, double time);

    std::size_t size() const { return volumes.size(); }

    // A vertex's number in the ExitProbabilities.
    unsigned int node(const unsigned int vertex) const { return n_terminals + vertex; }

    // An element's shares of the links along its four edges.
    static std::array<Link, 4> links_in(const SpaceMesh<2>::Element &element, double permittivity,
                                        double alpha, const Mobility &mobility);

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
    double screening;                          // the potential's curvature for each unit of density
    std::vector<Mobility> mobilities;          // by cell
    std::vector<std::array<double, 4>> doping; // by cell and corner, as densities of electrons
    std::vector<Link> links;
    std::vector<Port> ports;

    // By vertex.
    Vector volumes;      // of semiconductor
    Vector donors;       // the number of electrons that would balance them
    Vector capacitances; // the sum over the links
    std::vector<bool> has_free_potential, has_free_density;

  private:
    void add_links(const std::array<Link, 4> &shares, std::vector<std::array<int, 2>> &last_links);
    void add_donors(const Model &model, const SpaceMesh<2>::Cell &cell);
    void add_ports(const Setup &setup, const SpaceMesh<2> &mesh, VelocityCurves::Accuracy accuracy);
  };
}
