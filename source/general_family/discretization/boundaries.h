#pragma once

#include "general_family/discretization/injection.h"
#include "general_family/discretization/space_mesh.h"

namespace boltzsweep::general
{
  // What enters the semiconductor through its contacts and its walls. The sweep and the accelerator
  // know no kind of either. A `face` is a number in SpaceMesh::contact_faces or wall_faces.
  template <int dim>
  class Boundaries
  {
  public:
    using AtCorners = std::array<double, SpaceMesh<dim>::n_corners / 2>;

    // All arguments must outlive this object.
    Boundaries(const Setup &setup, const SpaceMesh<dim> &space, const MomentumSpace<dim> &momenta);

    // ---- Contacts. `vacuum` is that of the Stage.

    Injection<dim> injection(const std::size_t face, const double response) const
    {
      return {momenta, space.contact_faces[face].axis, contact_at(face), response};
    }

    double mean_density(std::size_t face) const;

    // Newton's step of the response, for each unit of flux that reaches the contact beyond what its
    // `injection` expects. It is zero if the contact does not respond.
    double response_by_outflow(std::size_t face, const Injection<dim> &injection,
                               double vacuum) const;

    // As much of a `change` of the response as one iteration may take.
    double limited_change(std::size_t face, double response, double change) const;

    // How much a unit change of the response alters the shape of f.
    double effect_on_shape(std::size_t face, double vacuum) const;

    // What each contact face injects, at its corners.
    std::vector<AtCorners> contact_densities;

    // ---- Walls

    // Whether a face sends back anything but the mirror image, or its periodic partner's outflow.
    bool scatters(std::size_t face) const;

    // Turn the f that leaves through a face into the f that it sends back. Both are in the order of
    // Problem::first_on_face().
    void reflect(std::size_t face, double *f) const;

    // At each momentum point, the share of a drift along a side that outlasts a reflection.
    Vector specularity(unsigned int axis, unsigned int side) const;

  private:
    const Contact &contact_at(const std::size_t face) const
    {
      return setup.contacts[space.contact_faces[face].contact];
    }

    AtCorners injected_densities(const typename SpaceMesh<dim>::BoundaryFace &face) const;
    void apply_wall(unsigned int axis, unsigned int side, double *forward, double *backward) const;

    const Setup &setup;
    const SpaceMesh<dim> &space;
    const MomentumSpace<dim> &momenta;
  };
}
