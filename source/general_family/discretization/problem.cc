#include "general_family/discretization/problem.h"

#include <boltzsweep/discretization/projection.h>

namespace boltzsweep::general
{
  template <int dim>
  Problem<dim>::Problem(const Setup &setup, const std::array<Vector, dim> &nodes,
                        const MomentumResolution &resolution)
      : setup(setup),
        space(nodes),
        momenta(setup.scattering ? setup.scattering->band() : KaneBand(), resolution),
        lattice(momenta, setup.scattering ? &*setup.scattering : nullptr),
        screening(setup.model.charge_factor() / setup.model.thermal_potential())
  {
    for (const auto &cell : space.cells)
      set_up_cell(cell);
    for (unsigned int contact = 0; contact < setup.contacts.size(); ++contact)
    {
      Vector &potential = unit_potentials.emplace_back();
      for (const unsigned int owner : space.contact_of_vertex)
        potential.push_back(owner == contact ? 1 : 0);
      space.solve_poisson(Vector(n_places()), potential);
    }
  }

  // The doping is projected on the cell's linear functions. The collisions are those of its centre.
  template <int dim>
  void Problem<dim>::set_up_cell(const typename SpaceMesh<dim>::Cell &cell)
  {
    const Model &model = setup.model;
    const auto position = [&cell](const double xi)
    { return cell.lower[0] + 0.5 * (1 + xi) * cell.widths[0]; };
    const double at_centre = model.doping(position(0), 0, 0);
    Linear donors = {at_centre, 0};
    for (const auto &[xi, weight] : gauss_rule)
      donors += weight * (model.doping(position(xi), 0, 0) - at_centre) * Linear{1, 3 * xi};
    for (unsigned int corner = 0; corner < n_corners; ++corner)
      doping.push_back(donors.at(corner % 2 == 0 ? -1 : 1));

    std::pair<double, Impurities> kind = {};
    if (setup.scattering)
      kind.second = setup.impurities(position(0), 0);
    else
      kind.first = model.collision_frequency(position(0), 0, 0) / model.alpha;
    const bool is_new = kind_of_cell.empty() || !(kind == last_kind);
    if (is_new && setup.scattering)
      kinds_of_collisions.emplace_back(lattice, kind.second);
    else if (is_new)
      kinds_of_collisions.emplace_back(lattice, kind.first);
    kind_of_cell.push_back(kinds_of_collisions.size() - 1);
    last_kind = kind;
  }

  template <int dim>
  std::size_t Problem<dim>::first_trace(const unsigned int quadrant, const unsigned int axis) const
  {
    // The quadrant's number without its bit for this axis.
    const unsigned int pair = (quadrant >> (axis + 1) << axis) | (quadrant & ((1U << axis) - 1));
    return (axis * n_quadrants / 2 + pair) * momenta.n_lines();
  }

  template <int dim>
  Vector Problem<dim>::charge(const Vector &density) const
  {
    Vector values(n_places());
    for (std::size_t place = 0; place < n_places(); ++place)
      values[place] = screening * (density[place] - doping[place]);
    return values;
  }

  template <int dim>
  void Problem<dim>::set_contact_potentials(const double time, const std::optional<double> bias,
                                            Vector &potential) const
  {
    for (std::size_t vertex = 0; vertex < space.n_vertices(); ++vertex)
      if (const unsigned int contact = space.contact_of_vertex[vertex]; contact != space.no_contact)
        potential[vertex] =
            setup.contact_potential(contact, time, bias) / setup.model.thermal_potential();
  }

  template <int dim>
  Unknowns Problem<dim>::make_unknowns() const
  {
    return {Vector(n_places()), Vector(n_places() * n_groups()), Vector(n_places() * n_traces()),
            Vector(space.n_vertices()), Vector(space.contact_faces.size())};
  }

  template <int dim>
  State Problem<dim>::make_state() const
  {
    return {0, Vector(first_value(n_cells(), 0, 0)), make_unknowns(),
            Vector(face_index(n_cells(), 0, 0)), Vector(setup.contacts.size())};
  }

  template <int dim>
  Unknowns Problem<dim>::maxwellian_unknowns(const Vector &density, const Vector &potential) const
  {
    Unknowns unknowns = make_unknowns();
    unknowns.density = density;
    unknowns.potential = potential;
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (std::size_t line = 0; line < momenta.n_lines(); ++line)
      {
        const double at_rest = momenta.at_rest(momenta.maxwellian.data(), axis, line);
        for (std::size_t place = 0; place < n_places(); ++place)
          for (unsigned int quadrant = 0; quadrant < n_quadrants; ++quadrant)
            unknowns.traces[place * n_traces() + first_trace(quadrant, axis) + line] =
                density[place] * at_rest;
      }
    return unknowns;
  }

  template <int dim>
  State Problem<dim>::maxwellian_state(const Unknowns &unknowns) const
  {
    State state = make_state();
    state.unknowns = unknowns;
    for (std::size_t place = 0; place < n_places(); ++place)
      for (unsigned int quadrant = 0; quadrant < n_quadrants; ++quadrant)
      {
        double *f = &state.f[first_value(place / n_corners, quadrant, place % n_corners)];
        for (std::size_t point = 0; point < momenta.size(); ++point)
          f[point] = unknowns.density[place] * momenta.maxwellian[point];
      }
    return state;
  }

  template class Problem<1>;
}
