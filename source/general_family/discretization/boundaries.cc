#include "general_family/discretization/boundaries.h"

#include "base/together.h"
#include "general_family/discretization/corner_projection.h"
#include "general_family/discretization/views.h"

namespace boltzsweep::general
{
  template <int dim>
  Boundaries<dim>::Boundaries(const Setup &setup, const SpaceMesh<dim> &space,
                              const MomentumSpace<dim> &momenta)
      : setup(setup),
        space(space),
        momenta(momenta)
  {
    together(space.ranks,
             [&]
             {
               for (const auto &face : space.contact_faces)
                 contact_densities.push_back(injected_densities(face));
             });
  }

  // A device's contact has its potential at the vertices. Only the densities at the same points are
  // in equilibrium with that.
  template <int dim>
  auto Boundaries<dim>::injected_densities(const typename SpaceMesh<dim>::BoundaryFace &face) const
      -> AtCorners
  {
    const Contact &contact = setup.contacts[face.contact];
    const auto density = [&contact](const PhasePoint &point)
    { return contact.density * contact.density_factor.at(point); };
    if (!setup.is_device)
      return project_on_face<dim>(space.cells[face.cell], face.axis, face.side, density);
    AtCorners values;
    for (unsigned int k = 0; k < values.size(); ++k)
    {
      auto position = space.cells[face.cell].position;
      for (unsigned int axis = 0; axis < dim; ++axis)
        position[axis] += with_bit(k, face.axis, face.side) >> axis & 1U;
      values[k] = density({space.nodes[0][position[0]], space.nodes.back()[position.back()]});
    }
    return values;
  }

  template <int dim>
  double Boundaries<dim>::mean_density(const std::size_t face) const
  {
    return view(contact_densities[face].data(), contact_densities[face].size()).mean();
  }

  // The step for a drift would be far too long where next to nothing flies back, and where the
  // contact has too few electrons to carry the flux that reaches it.
  template <int dim>
  double Boundaries<dim>::response_by_outflow(const std::size_t face,
                                              const Injection<dim> &injection,
                                              const double vacuum) const
  {
    const double slope = mean_density(face) * injection.outward_flux_by_response;
    if (contact_at(face).drifts())
      return 1 / std::min(slope, -(1e-3 * mean_density(face) + 1e-2 * vacuum));
    return contact_at(face).reflection > 0 ? 1 / slope : 0;
  }

  template <int dim>
  double Boundaries<dim>::limited_change(const std::size_t face, const double response,
                                         const double change) const
  {
    if (!contact_at(face).drifts())
      return change;
    constexpr double most_change = 0.5;
    const double most_drift = Injection<dim>::most_drift(momenta);
    return std::clamp(response + std::clamp(change, -most_change, most_change), -most_drift,
                      most_drift) -
           response;
  }

  template <int dim>
  double Boundaries<dim>::effect_on_shape(const std::size_t face, const double vacuum) const
  {
    return contact_at(face).drifts() ? std::min(1., contact_densities[face][0] / vacuum) : 0;
  }

  template <int dim>
  bool Boundaries<dim>::scatters(const std::size_t face) const
  {
    const auto &[cell, axis, side, contact] = space.wall_faces[face];
    return !space.is_periodic[axis] && setup.plane->walls[axis][side];
  }

  template <int dim>
  void Boundaries<dim>::apply_wall(const unsigned int axis, const unsigned int side,
                                   double *forward, double *backward) const
  {
    if (const Wall &wall = setup.plane->walls[axis][side])
      wall({momenta.flux_weights[axis], momenta.maxwellian, momenta.energies, momenta.momenta[axis],
            momenta.momenta[dim - 1 - axis]},
           forward, backward);
  }

  template <int dim>
  void Boundaries<dim>::reflect(const std::size_t face, double *f) const
  {
    const auto &[cell, axis, side, contact] = space.wall_faces[face];
    for (unsigned int corner = 0; corner < 2 && scatters(face); ++corner)
      apply_wall(axis, side, f + corner * momenta.size(), f + (2 + corner) * momenta.size());
  }

  template <int dim>
  Vector Boundaries<dim>::specularity(const unsigned int axis, const unsigned int side) const
  {
    Vector forward(momenta.size(), 1.), backward(momenta.size(), -1.);
    apply_wall(axis, side, forward.data(), backward.data());
    return forward;
  }

  template class Boundaries<1>;
  template class Boundaries<2>;
}
