#include "general_family/discretization/problem.h"

#include "base/parallel.h"
#include "base/together.h"
#include "general_family/discretization/corner_projection.h"
#include "general_family/discretization/hole_volumes.h"

namespace boltzsweep::general
{
  template <int dim>
  Problem<dim>::Problem(const Setup &setup, const std::array<Vector, dim> &nodes,
                        const MomentumResolution &resolution, const bool has_early_poisson)
      : setup(setup),
        space(setup, nodes, setup.ranks, has_early_poisson),
        electrostatics(setup, space),
        momenta(setup.scattering ? setup.scattering->band() : KaneBand(), resolution),
        boundaries(setup, space, momenta),
        lattice(momenta, setup.scattering ? &*setup.scattering : nullptr),
        shape(make_shape())
  {
    together(space.ranks, [&] { holes = hole_network(setup, space); });
    set_time(0);
  }

  template <int dim>
  State::Shape Problem<dim>::make_shape() const
  {
    const Box<dim> whole = {{}, space.partition.n_cells};
    Share cells = {{}, whole.size()};
    for (const auto &cell : space.cells)
      cells.numbers.push_back(whole.index_of(cell.position));

    // The faces on the boundary are numbered side by side.
    const auto share_of = [&](const auto &faces)
    {
      const auto n_on_side = [&](const unsigned int axis)
      { return whole.size() / whole.extent(axis); };
      Share share = {{}, 2 * (n_on_side(0) + (dim > 1 ? n_on_side(dim - 1) : 0))};
      for (const auto &[cell, axis, side, contact] : faces)
        share.numbers.push_back(2 * axis * n_on_side(0) + side * n_on_side(axis) +
                                (dim > 1 ? space.cells[cell].position[dim - 1 - axis] : 0));
      return share;
    };

    // In two dimensions f is many times larger than the unknowns, and a steady device needs none.
    const bool holds_f = dim == 1 || !setup.is_device || !setup.is_steady();
    const std::size_t n_sums = n_corners * dim * n_pairs;
    const std::size_t per_face = dim > 1 ? n_pairs * n_pairs : 0; // a line has no walls
    return {Layout(space.ranks, cells, share_of(space.contact_faces), share_of(space.wall_faces),
                   {n_corners, n_groups(), space.n_vertices(), n_sums, n_sums * momenta.n_lines(),
                    per_face, per_face * momenta.size()}),
            holds_f ? first_value(1, 0, 0) : 0, face_index(1, 0, 0)};
  }

  // The collisions of a cell are those at its centre.
  template <int dim>
  void Problem<dim>::set_collisions(const double time)
  {
    const Model &model = setup.model;
    of_cell.clear();
    kinds_of_collisions.clear();
    for (const auto &cell : space.cells)
    {
      PhasePoint centre = cell.centre();
      centre.t = time;
      const auto add = [&](const std::array<double, 3> &kind, const auto &...data) {
        of_cell.push_back(&kinds_of_collisions.try_emplace(kind, lattice, data...).first->second);
      };
      const double of_surface =
          surface_rates.empty()
              ? 0
              : surface_rates[Box<dim>{{}, space.partition.n_cells}.index_of(cell.position)];
      if (setup.scattering)
      {
        const Impurities impurities = setup.impurities(centre.x, centre.y);
        const double surface =
            of_surface > 0 ? setup.scattering->fitted_surface(impurities, of_surface) : 0;
        add({impurities.strength, impurities.screening, surface}, impurities, surface);
      }
      else
      {
        const double rate =
            model.collision_frequency.at(centre) / (model.epsilon * model.alpha) + of_surface;
        add({rate}, rate);
      }
    }
  }

  template <int dim>
  bool Problem<dim>::set_surface_rates(const Vector &rates)
  {
    if (rates == surface_rates)
      return false;
    surface_rates = rates;
    set_collisions(time_of_data.value_or(0));
    return true;
  }

  template <int dim>
  Vector Problem<dim>::at_vertices(const double *values) const
  {
    Vector sums(space.n_vertices());
    for (std::size_t place = 0; place < n_places(); ++place)
    {
      const unsigned int vertex = space.vertex_of_place(place);
      sums[vertex] += space.cells[place / n_corners].volume / n_corners * values[place] /
                      holes->volumes[vertex];
    }
    space.ranks.sum(sums.data(), sums.size());
    return sums;
  }

  template <int dim>
  void Problem<dim>::set_time(const double time)
  {
    const Model &model = setup.model;
    if (time_of_data == time)
      return;
    together(space.ranks,
             [&]
             {
               if (!std::exchange(time_of_data, std::nullopt) ||
                   model.collision_frequency.depends_on_time())
                 set_collisions(time);
               prescribed_field.resize(has_poisson_equation() ? 0 : n_cells());
               for (std::size_t cell = 0; cell < prescribed_field.size(); ++cell)
                 for (unsigned int axis = 0; axis < dim; ++axis)
                 {
                   const Function &field =
                       axis == 0 ? *model.prescribed_field : setup.plane->prescribed_field_y;
                   const auto values = project_on_corners<dim>(
                       [&](const auto &shares)
                       {
                         PhasePoint point = space.cells[cell].point(shares);
                         point.t = time;
                         return field.at(point);
                       });
                   prescribed_field[cell][axis] =
                       cell_mean<dim>(values.data(), 0) / model.thermal_potential();
                 }
             });
    time_of_data = time;
  }

  template <int dim>
  State Problem<dim>::make_state() const
  {
    return {&shape,
            0,
            Vector(shape.n_values * n_cells()),
            {},
            Vector(face_index(n_cells(), 0, 0)),
            Vector(setup.terminals.size())};
  }

  template <int dim>
  Vector Problem<dim>::isotropic_unknowns(const Outline &outline) const
  {
    Vector unknowns(layout().size());
    const Parts<double> parts = layout().parts(unknowns);
    std::copy(outline.density.begin(), outline.density.end(), parts.density);
    std::copy(outline.excess.begin(), outline.excess.end(), parts.excess);
    std::copy(outline.potential.begin(), outline.potential.end(), parts.potential);
    std::copy(outline.response.begin(), outline.response.end(), parts.response);

    const auto value = [&](const std::size_t place, const std::size_t point)
    {
      return parts.density[place] * momenta.maxwellian[point] +
             (outline.excess.empty()
                  ? 0
                  : lattice.hats[point].interpolate(parts.excess + place * n_groups()));
    };
    std::vector<std::array<std::size_t, 3>> at_rest; // each trace, with the two points next to it
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (std::size_t line = 0; line < momenta.n_lines(); ++line)
      {
        const std::size_t slowest = momenta.first_of_line(axis, line);
        const std::size_t next = slowest + momenta.stride(axis);
        at_rest.push_back({first_trace(0, 0, axis) + line, slowest, next});
      }
    for_each_index(n_places(),
                   [&](const std::size_t place)
                   {
                     double *traces = parts.traces + first_trace(place, 0, 0);
                     for (const auto &[trace, slowest, next] : at_rest)
                       for (unsigned int pair = 0; pair < n_pairs; ++pair)
                         traces[trace + pair * momenta.n_lines()] =
                             near_share * value(place, slowest) + far_share * value(place, next);
                   });
    for (std::size_t face = 0; face < space.wall_faces.size(); ++face)
      for (unsigned int k = 0; k < n_pairs * n_pairs; ++k)
      {
        const auto &[cell, axis, side, contact] = space.wall_faces[face];
        double *f = parts.outflow + first_on_face(face, 0, 0, 0) + k * momenta.size();
        for (std::size_t point = 0; point < momenta.size(); ++point)
          f[point] = value(n_corners * cell + with_bit(k % n_pairs, axis, side), point);
      }
    set_sums(unknowns);
    return unknowns;
  }

  template <int dim>
  void Problem<dim>::add_maxwellians(Vector density, Vector &unknowns) const
  {
    const Vector added = isotropic_unknowns({std::move(density), {}, {}, {}});
    view(unknowns.data(), unknowns.size()) += view(added.data(), added.size());
  }

  template <int dim>
  void Problem<dim>::scale(const Vector &factors, Vector &unknowns) const
  {
    const Parts<double> parts = layout().parts(unknowns);
    for_each_index(n_places(),
                   [&](const std::size_t place)
                   {
                     parts.density[place] *= factors[place];
                     view(parts.excess + place * n_groups(), n_groups()) *= factors[place];
                     view(parts.traces + first_trace(place, 0, 0), first_trace(1, 0, 0)) *=
                         factors[place];
                   });
    for (std::size_t face = 0; face < space.wall_faces.size(); ++face)
      for (unsigned int k = 0; k < n_pairs * n_pairs; ++k)
      {
        const auto &[cell, axis, side, contact] = space.wall_faces[face];
        view(parts.outflow + first_on_face(face, 0, 0, 0) + k * momenta.size(), momenta.size()) *=
            factors[n_corners * cell + with_bit(k % n_pairs, axis, side)];
      }
    set_sums(unknowns);
  }

  template <int dim>
  void Problem<dim>::set_sums(Vector &unknowns) const
  {
    const Parts<double> parts = layout().parts(unknowns);
    for_each_index(n_cells(), [&](const std::size_t cell) { set_trace_sums(cell, parts); });
    set_outflow_sums(parts);
  }

  template <int dim>
  void Problem<dim>::set_trace_sums(const std::size_t cell, const Parts<double> &parts) const
  {
    const std::size_t n_lines = momenta.n_lines();
    constexpr std::size_t n_sums = n_corners * dim * n_pairs;
    for (std::size_t k = cell * n_sums; k < (cell + 1) * n_sums; ++k)
      parts.trace_sums[k] =
          view(momenta.line_weights.data(), n_lines).dot(view(parts.traces + k * n_lines, n_lines));
  }

  template <int dim>
  void Problem<dim>::set_outflow_sums(const Parts<double> &parts) const
  {
    for (std::size_t k = 0; k < space.wall_faces.size() * n_pairs * n_pairs; ++k)
      parts.outflow_sums[k] = view(momenta.weights.data(), momenta.size())
                                  .dot(view(parts.outflow + k * momenta.size(), momenta.size()));
  }

  template <int dim>
  Vector Problem<dim>::maxwellians(const double *density) const
  {
    Vector f(first_value(n_cells(), 0, 0));
    for (std::size_t place = 0; place < n_places(); ++place)
      for (unsigned int quadrant = 0; quadrant < n_quadrants; ++quadrant)
        view(&f[first_value(place / n_corners, quadrant, place % n_corners)], momenta.size()) =
            density[place] * view(momenta.maxwellian.data(), momenta.size());
    return f;
  }

  template <int dim>
  void Problem<dim>::give_back(const std::size_t cell, const double *lost, const double *potential,
                               double *traces) const
  {
    const unsigned int axis =
        std::abs(field(potential, cell, 0)) < std::abs(field(potential, cell, dim - 1)) ? dim - 1
                                                                                        : 0;
    const double force = std::abs(field(potential, cell, axis));
    if (!gives_back_loss() || force == 0)
      return;
    const auto shape = view(momenta.through_rest.data(), momenta.n_lines());
    for (unsigned int corner = 0; corner < n_corners; ++corner)
      for (unsigned int pair = 0; pair < n_pairs; ++pair)
        view(traces + first_trace(n_corners * cell + corner, with_bit(pair, axis, 0), axis),
             momenta.n_lines()) += lost[corner] / (n_pairs * force) * shape;
  }

  template class Problem<1>;
  template class Problem<2>;
}
