#pragma once

#include "drift_diffusion/hole_network.h"
#include "general_family/discretization/space_mesh.h"

namespace boltzsweep::general
{
  // The holes' finite volumes around all vertices of `space`, whichever process has their cells.
  // Null if the device has no holes.
  template <int dim>
  std::shared_ptr<const HoleNetwork> hole_network(const Setup &setup, const SpaceMesh<dim> &space);

  // The same on the nodes of a line.
  std::shared_ptr<const HoleNetwork> hole_network(const Setup &setup, const Vector &nodes);

  // A cell's shares of the links along its edges.
  template <int dim>
  std::vector<HoleNetwork::Link> hole_links(const Setup &setup,
                                            const typename SpaceMesh<dim>::Element &cell);
}
