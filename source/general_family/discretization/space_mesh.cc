#include "general_family/discretization/space_mesh.h"

#include "general_family/discretization/shared_triangulation.h"
#include "meshing/cartesian_triangulation.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_cartesian.h>

#include <algorithm>

namespace boltzsweep::general
{
  namespace
  {
    constexpr dealii::types::material_id of_semiconductor = 0, of_oxide = 1;

    // A contact's id is its number plus one.
    constexpr dealii::types::boundary_id of_wall = 0;

    template <int dim>
    void integrate(const dealii::FEValues<dim> &values, const double permittivity,
                   typename SpaceMesh<dim>::Element &element)
    {
      for (const unsigned int a : values.dof_indices())
        for (const unsigned int q : values.quadrature_point_indices())
        {
          for (unsigned int axis = 0; axis < dim; ++axis)
            element.mean_gradients[axis][a] +=
                values.shape_grad(a, q)[axis] * values.JxW(q) / element.volume;
          for (const unsigned int b : values.dof_indices())
          {
            element.stiffness[a][b] +=
                permittivity * values.shape_grad(a, q) * values.shape_grad(b, q) * values.JxW(q);
            element.mass[a][b] +=
                values.shape_value(a, q) * values.shape_value(b, q) * values.JxW(q);
          }
        }
    }

    // Where n layers end that fill `thickness`. They are equal if that makes them no thicker than
    // `first`, and otherwise they grow from it.
    Vector layer_ends(const unsigned int n, const double first, const double thickness)
    {
      Vector ends(n);
      for (double growth = 1; n > 0; growth *= 1.01)
      {
        for (unsigned int k = 0; k < n; ++k)
          ends[k] = first + (k > 0 ? growth * ends[k - 1] : 0);
        if (ends.back() >= (1 - 1e-6) * thickness)
          break;
      }
      for (double &end : ends)
        end = end / ends.back() * thickness;
      return ends;
    }

    // The narrowest column beside the edge of a gate on that side; infinite if there is none.
    double width_at_gate_edges(const Setup &setup, const Vector &columns, const unsigned int side)
    {
      double width = HUGE_VAL;
      for (const Contact &contact : setup.contacts)
        for (std::size_t k = 1; k + 1 < columns.size(); ++k)
          for (const double edge : {contact.from, contact.to})
            if (contact.is_gate() && contact.side == side &&
                std::abs(columns[k] - edge) < 1e-9 * (columns.back() - columns.front()))
              width = std::min({width, columns[k] - columns[k - 1], columns[k + 1] - columns[k]});
      return width;
    }

    // The field is singular at a gate's edge. So the outer layers make way for ones that grow from
    // the width `last`, until those are as thick as they were.
    void grade_outer_layers(double last, const double growth, Vector &ends)
    {
      const Vector old = ends;
      const auto old_width = [&old](const double depth)
      {
        const auto end = std::lower_bound(old.begin(), old.end(), depth);
        return *end - (end == old.begin() ? 0 : end[-1]);
      };
      Vector outer = {old.back()};
      for (; last < 0.75 * old_width(outer.back()) && outer.back() > 1.5 * last; last *= growth)
        outer.push_back(outer.back() - last);
      if (outer.size() == 1)
        return;
      while (!ends.empty() && ends.back() > outer.back() - 0.5 * last / growth)
        ends.pop_back();
      ends.insert(ends.end(), outer.rbegin(), outer.rend());
    }

    // In one dimension a contact covers its end.
    bool covers(const Setup &setup, const Contact &contact, const double place)
    {
      const double slack = 1e-9 * (contact.to - contact.from);
      return !setup.plane || (place > contact.from - slack && place < contact.to + slack);
    }

    dealii::types::boundary_id boundary_id(const Setup &setup, const unsigned int axis,
                                           const unsigned int side, const double place)
    {
      for (unsigned int k = 0; k < setup.contacts.size(); ++k)
        if (const Contact &contact = setup.contacts[k];
            contact.axis == axis && contact.side == side && covers(setup, contact, place))
          return k + 1;
      return of_wall;
    }
  }

  template <int dim>
  PhasePoint SpaceMesh<dim>::Element::point(const std::array<double, dim> &shares) const
  {
    return {lower[0] + shares[0] * widths[0],
            dim > 1 ? lower.back() + shares.back() * widths.back() : 0};
  }

  template <int dim>
  PhasePoint SpaceMesh<dim>::Element::centre() const
  {
    std::array<double, dim> halves;
    halves.fill(0.5);
    return point(halves);
  }

  template <int dim>
  PhasePoint SpaceMesh<dim>::Element::corner(const unsigned int number) const
  {
    std::array<double, dim> shares;
    for (unsigned int axis = 0; axis < dim; ++axis)
      shares[axis] = number >> axis & 1U;
    return point(shares);
  }

  template <int dim>
  SpaceMesh<dim>::SpaceMesh(const Setup &setup, const std::array<Vector, dim> &nodes,
                            const Communicator &ranks, const bool has_early_poisson)
      : ranks(ranks),
        is_poisson_lumped(setup.is_device && !has_early_poisson &&
                          (dim > 1 || setup.has_barrier() || setup.has_held_fields())),
        is_lumped(setup.is_device && dim > 1),
        nodes(nodes),
        has_early_poisson(has_early_poisson),
        nodes_with_oxide(nodes)
  {
    AssertDimension(setup.plane ? 2 : 1, dim);
    Position n_cells;
    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      n_cells[axis] = nodes[axis].size() - 1;
      is_periodic[axis] = setup.plane && setup.plane->is_periodic[axis];
    }
    partition = {n_cells, ranks.size()};
    if (setup.plane)
      add_oxide_layers(setup);
    make_triangulation(setup);
    make_elements(setup);
    fix_vertices(setup);
  }

  template <int dim>
  void SpaceMesh<dim>::add_oxide_layers(const Setup &setup)
  {
    const Vector &inner = nodes.back();
    Vector &all = nodes_with_oxide.back();
    for (const unsigned int side : {0, 1})
    {
      const double thickness = setup.plane->oxide_thicknesses[side];
      const double outermost = side == 0 ? inner[1] - inner[0] : inner.back() - inner.rbegin()[1];
      const auto n_layers = static_cast<unsigned int>(
          std::min(std::ceil((1 - 1e-9) * thickness / outermost), double(inner.size())));
      Vector depths = layer_ends(n_layers, outermost, thickness);
      if (!has_early_poisson && n_layers > 0)
        grade_outer_layers(0.5 * width_at_gate_edges(setup, nodes[0], side),
                           /*growth=*/1.1 + 4. / double(inner.size()), depths);
      for (const double depth : depths)
        if (side == 0)
          all.insert(all.begin(), inner.front() - depth);
        else
          all.push_back(inner.back() + depth);
      if (side == 0)
        n_lower_oxide_layers = depths.size();
    }
  }

  template <int dim>
  unsigned int SpaceMesh<dim>::vertex_at(Position position) const
  {
    Position counts;
    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      counts[axis] = nodes_with_oxide[axis].size() - (is_periodic[axis] ? 1 : 0);
      position[axis] %= counts[axis];
    }
    return Box<dim>{{}, counts}.index_of(position);
  }

  // Of a cell of the triangulation, on the nodes with the oxides.
  template <int dim>
  auto SpaceMesh<dim>::position_of(const unsigned int cell) const -> Position
  {
    Position position = {};
    position.back() = cell / partition.n_cells[0];
    position[0] = cell % partition.n_cells[0];
    return position;
  }

  template <int dim>
  unsigned int SpaceMesh<dim>::vertex_of(const unsigned int cell, const unsigned int corner) const
  {
    Position position = position_of(cell);
    for (unsigned int axis = 0; axis < dim; ++axis)
      position[axis] += corner >> axis & 1U;
    return vertex_at(position);
  }

  template <int dim>
  auto SpaceMesh<dim>::nearest_in_semiconductor(Position with_oxide) const -> Position
  {
    with_oxide.back() = std::clamp(with_oxide.back(), n_lower_oxide_layers,
                                   n_lower_oxide_layers + partition.n_cells.back() - 1) -
                        n_lower_oxide_layers;
    return with_oxide;
  }

  // An oxide's cell belongs to the process that has the nearest cell of the semiconductor.
  template <int dim>
  void SpaceMesh<dim>::make_triangulation(const Setup &setup)
  {
    const auto shared = std::make_shared<SharedTriangulation<dim>>(ranks);
    const boost::signals2::scoped_connection partitioner = shared->signals.create.connect(
        [&]
        {
          for (const auto &cell : shared->active_cell_iterators())
            cell->set_subdomain_id(partition.owner_of(
                nearest_in_semiconductor(position_of(cell->active_cell_index()))));
        });
    make_cartesian_triangulation<dim>(nodes_with_oxide, *shared);
    for (const auto &cell : shared->active_cell_iterators())
    {
      const Position position = position_of(cell->active_cell_index());
      const bool is_oxide =
          nearest_in_semiconductor(position).back() + n_lower_oxide_layers != position.back();
      cell->set_material_id(is_oxide ? of_oxide : of_semiconductor);
      for (const unsigned int face : cell->face_indices())
        if (cell->at_boundary(face))
          cell->face(face)->set_boundary_id(
              boundary_id(setup, face / 2, face % 2, cell->center()[dim - 1 - face / 2]));
    }
    triangulation = shared;
  }

  template <int dim>
  void SpaceMesh<dim>::make_elements(const Setup &setup)
  {
    using namespace dealii;
    const MappingCartesian<dim> mapping;
    const FE_Q<dim> shape_functions(1);
    FEValues<dim> values(mapping, shape_functions,
                         is_poisson_lumped ? Quadrature<dim>(QTrapezoid<dim>()) : QGauss<dim>(2),
                         update_values | update_gradients | update_JxW_values);
    for (const auto &cell : triangulation->active_cell_iterators())
    {
      if (!cell->is_locally_owned())
        continue;
      const Position with_oxide = position_of(cell->active_cell_index());
      const bool is_oxide = cell->material_id() == of_oxide;
      if (box_with_oxide.size() == 0)
        box_with_oxide.first = with_oxide;
      for (unsigned int axis = 0; axis < dim; ++axis)
        box_with_oxide.end[axis] = with_oxide[axis] + 1;

      Element &element = is_oxide ? oxide_cells.emplace_back() : cells.emplace_back();
      element.position = is_oxide ? with_oxide : nearest_in_semiconductor(with_oxide);
      element.volume = cell->measure();
      for (unsigned int axis = 0; axis < dim; ++axis)
      {
        element.lower[axis] = cell->vertex(0)[axis];
        element.widths[axis] = cell->extent_in_direction(axis);
      }
      for (unsigned int corner = 0; corner < n_corners; ++corner)
        element.vertices[corner] = vertex_of(cell->active_cell_index(), corner);
      values.reinit(cell);
      integrate<dim>(values, is_oxide ? setup.plane->oxide_permittivity : 1, element);
      if (!is_oxide)
        connect(setup, cell);
    }
  }

  // Set the faces of the last of the `cells`, which is `cell` of the triangulation.
  template <int dim>
  template <typename Iterator>
  void SpaceMesh<dim>::connect(const Setup &setup, const Iterator &cell)
  {
    const Box<dim> own = partition.box_of(ranks.rank());
    for (const unsigned int number : cell->face_indices())
    {
      const unsigned int axis = number / 2, side = number % 2;
      Face &face = cells.back().faces[axis][side];
      if (!cell->at_boundary(number) && cell->neighbor(number)->material_id() == of_semiconductor)
      {
        const auto neighbour = cell->neighbor(number);
        face = {neighbour->is_locally_owned() ? Face::inner : Face::remote,
                own.index_of(nearest_in_semiconductor(position_of(neighbour->active_cell_index()))),
                neighbour->subdomain_id()};
        continue;
      }

      // Any contact but a gate reaches through the oxide.
      Iterator outermost = cell;
      while (!outermost->at_boundary(number))
        outermost = outermost->neighbor(number);
      const dealii::types::boundary_id id = outermost->face(number)->boundary_id();
      const bool is_contact = id != of_wall && !setup.contacts[id - 1].is_gate();

      Position opposite = cells.back().position;
      opposite[axis] = partition.n_cells[axis] - 1 - opposite[axis];
      std::vector<BoundaryFace> &list = is_contact ? contact_faces : wall_faces;
      face = {is_contact          ? Face::contact
              : is_periodic[axis] ? Face::periodic
                                  : Face::wall,
              static_cast<unsigned int>(list.size()), partition.owner_of(opposite)};
      list.push_back({static_cast<unsigned int>(cells.size() - 1), axis, side, id - 1});
    }
  }

  // A gate lies on its oxide, and any other contact on the semiconductor. Where two contacts touch,
  // the vertex belongs to the first.
  template <int dim>
  void SpaceMesh<dim>::fix_vertices(const Setup &setup)
  {
    Position last;
    for (unsigned int axis = 0; axis < dim; ++axis)
      last[axis] = nodes_with_oxide[axis].size() - (is_periodic[axis] ? 2 : 1);
    contact_of_vertex.assign(vertex_at(last) + 1, no_contact);
    if (setup.contacts.empty())
      contact_of_vertex[0] = pinned;

    for (unsigned int number = 0; number < setup.contacts.size(); ++number)
    {
      const Contact &contact = setup.contacts[number];
      const unsigned int along = dim - 1 - contact.axis;
      for (unsigned int k = 0; k < (dim > 1 ? nodes[along].size() : 1); ++k)
      {
        Position position = {};
        position[along] = k;
        position[contact.axis] = contact.side * partition.n_cells[contact.axis];
        position.back() += n_lower_oxide_layers;
        if (contact.is_gate())
          position.back() = contact.side * last.back();
        const unsigned int vertex = vertex_at(position);
        if (covers(setup, contact, nodes[along][k]) && is_free(vertex))
        {
          contact_of_vertex[vertex] = number;
          fixed_vertices.push_back({vertex, number, nodes[0][position[0]],
                                    dim > 1 ? nodes_with_oxide.back()[position.back()] : 0});
        }
      }
    }
  }

  // Only differences of the potential enter, so that its level adds no round-off.
  template <int dim>
  double SpaceMesh<dim>::field(const double *potential, const Element &cell,
                               const unsigned int axis)
  {
    double sum = 0;
    for (unsigned int a = 1; a < n_corners; ++a)
      sum += cell.mean_gradients[axis][a] *
             (potential[cell.vertices[a]] - potential[cell.vertices[0]]);
    return sum;
  }

  template class SpaceMesh<1>;
  template class SpaceMesh<2>;
}
