#pragma once

#include "drift_diffusion/network.h"
#include "general_family/discretization/space_mesh.h"
#include "general_family/drift_diffusion_coefficients.h"

namespace boltzsweep::general
{
  // The Network on the vertices of a plane's mesh.
  struct FiniteVolumes : Network
  {
    // `mesh` must be whole. The collision frequency is that at `time`.
    FiniteVolumes(const Setup &setup, const SpaceMesh<2> &mesh, VelocityCurves &curves,
                  VelocityCurves::Accuracy accuracy, double time);

    // An element's shares of the links along its four edges.
    static std::array<Link, 4> links_in(const SpaceMesh<2>::Element &element, double permittivity,
                                        double alpha, const Mobility &mobility);

    std::vector<Mobility> mobilities; // by cell
    Vector element_donors;            // by element and corner, its share of Network::donors

  private:
    void add_links(const std::array<Link, 4> &shares, std::vector<std::array<int, 2>> &last_links);
    void add_interface(const Setup &setup, const SpaceMesh<2> &mesh);
    void add_donors(const Setup &setup, const SpaceMesh<2> &mesh);
    void add_ports(const Setup &setup, const SpaceMesh<2> &mesh, VelocityCurves::Accuracy accuracy);
  };
}
