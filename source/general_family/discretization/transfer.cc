#include "general_family/discretization/transfer.h"

namespace boltzsweep::general
{
  namespace
  {
    // A point of a Cartesian mesh, as its cell and the weights of that cell's corners.
    template <int dim>
    struct Location
    {
      // The cell is that of `inside`, since `point` itself may lie on a face.
      Location(const std::array<Vector, dim> &nodes, const PhasePoint &point,
               const PhasePoint &inside)
      {
        weights.fill(1);
        for (unsigned int axis = 0; axis < dim; ++axis)
        {
          const double place = axis == 0 ? point.x : point.y;
          const std::size_t k = position[axis] =
              Hats(nodes[axis], place + 1e-3 * ((axis == 0 ? inside.x : inside.y) - place)).first;
          const double share =
              std::clamp((place - nodes[axis][k]) / (nodes[axis][k + 1] - nodes[axis][k]), 0., 1.);
          for (unsigned int corner = 0; corner < weights.size(); ++corner)
            weights[corner] *= (corner >> axis & 1U) == 0 ? 1 - share : share;
        }
      }

      std::array<unsigned int, dim> position;
      std::array<double, 1U << dim> weights;
    };

    template <int dim>
    Vector transfer_potential(const SpaceMesh<dim> &source, const double *potential,
                              const SpaceMesh<dim> &target)
    {
      Vector values(target.n_vertices());
      const std::array<Vector, dim> &nodes = target.nodes_with_oxide;
      for (unsigned int row = 0; row < (dim > 1 ? nodes.back().size() : 1); ++row)
        for (unsigned int column = 0; column < nodes[0].size(); ++column)
        {
          std::array<unsigned int, dim> position;
          position.back() = row;
          position[0] = column;
          const PhasePoint point = {nodes[0][column], nodes.back()[row]};
          const Location<dim> location(source.nodes_with_oxide, point, point);
          double &value = values[target.vertex_at(position)] = 0;
          for (unsigned int corner = 0; corner < source.n_corners; ++corner)
          {
            auto vertex = location.position;
            for (unsigned int axis = 0; axis < dim; ++axis)
              vertex[axis] += corner >> axis & 1U;
            value += location.weights[corner] * potential[source.vertex_at(vertex)];
          }
        }
      return values;
    }
  }

  template <int dim>
  Vector gather_cells(const SpaceMesh<dim> &space, const double *values, const std::size_t per_cell)
  {
    const Box<dim> whole = {{}, space.partition.n_cells};
    Vector all(whole.size() * per_cell);
    for (std::size_t cell = 0; cell < space.cells.size(); ++cell)
      std::copy_n(values + cell * per_cell, per_cell,
                  all.data() + whole.index_of(space.cells[cell].position) * per_cell);
    space.ranks.sum(all.data(), all.size());
    return all;
  }

  template <int dim>
  Outline transfer(const Problem<dim> &source, const State &state, const Problem<dim> &target)
  {
    constexpr unsigned int n_corners = Problem<dim>::n_corners;
    const Box<dim> whole = {{}, source.space.partition.n_cells};
    const Parts<const double> parts = state.parts();
    const Vector density = gather_cells(source.space, parts.density, n_corners);
    const Vector excess = gather_cells(source.space, parts.excess, n_corners * source.n_groups());

    Outline outline;
    outline.potential = transfer_potential(source.space, parts.potential, target.space);
    Eigen::VectorXd groups(source.n_groups());
    for (const auto &cell : target.space.cells)
      for (unsigned int corner = 0; corner < n_corners; ++corner)
      {
        const Location<dim> location(source.space.nodes, cell.corner(corner), cell.centre());
        const std::size_t first = n_corners * whole.index_of(location.position);
        const auto weights = view(location.weights.data(), n_corners);
        outline.density.push_back(weights.dot(view(&density[first], n_corners)));
        groups.noalias() =
            Eigen::MatrixXd::Map(excess.data() + first * groups.size(), groups.size(), n_corners) *
            weights;
        for (const double energy : target.lattice.group_energies)
          outline.excess.push_back(
              energy > 1.001 * source.lattice.group_energies.back()
                  ? 0
                  : Hats(source.lattice.group_energies, energy).interpolate(groups.data()));
      }

    Vector drifts(source.face_index(source.n_cells(), 0, 0));
    for (std::size_t face = 0; face < source.space.contact_faces.size(); ++face)
    {
      const auto &[cell, axis, side, contact] = source.space.contact_faces[face];
      drifts[source.face_index(cell, axis, side)] = parts.drift[face];
    }
    drifts = gather_cells(source.space, drifts.data(), source.face_index(1, 0, 0));
    for (const auto &[cell, axis, side, contact] : target.space.contact_faces)
    {
      const PhasePoint centre = target.space.cells[cell].centre();
      auto position = Location<dim>(source.space.nodes, centre, centre).position;
      position[axis] = side * (whole.end[axis] - 1);
      outline.drift.push_back(drifts[source.face_index(whole.index_of(position), axis, side)]);
    }
    return outline;
  }

  template Vector gather_cells(const SpaceMesh<1> &, const double *, std::size_t);
  template Vector gather_cells(const SpaceMesh<2> &, const double *, std::size_t);
  template Outline transfer(const Problem<1> &, const State &, const Problem<1> &);
  template Outline transfer(const Problem<2> &, const State &, const Problem<2> &);
}
