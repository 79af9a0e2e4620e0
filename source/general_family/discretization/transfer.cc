#include "general_family/discretization/transfer.h"

#include "meshing/cell_widths.h"

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <map>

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
        std::array<double, dim> shares;
        for (unsigned int axis = 0; axis < dim; ++axis)
        {
          const double place = axis == 0 ? point.x : point.y;
          const std::size_t k = position[axis] =
              interval_of(nodes[axis], place + 1e-3 * ((axis == 0 ? inside.x : inside.y) - place));
          shares[axis] =
              std::clamp((place - nodes[axis][k]) / (nodes[axis][k + 1] - nodes[axis][k]), 0., 1.);
        }
        for (unsigned int corner = 0; corner < weights.size(); ++corner)
          weights[corner] = corner_weight(corner, shares);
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

    // The cells of `source` that the cells of a process in `target` touch.
    template <int dim>
    Box<dim> box_under(const SpaceMesh<dim> &source, const SpaceMesh<dim> &target,
                       const unsigned int rank)
    {
      const Box<dim> own = target.partition.box_of(rank);
      Box<dim> box = {};
      for (unsigned int axis = 0; axis < dim && own.size() > 0; ++axis)
      {
        box.first[axis] = interval_of(source.nodes[axis], target.nodes[axis][own.first[axis]]);
        box.end[axis] = interval_of(source.nodes[axis], target.nodes[axis][own.end[axis]]) + 1;
      }
      return box;
    }

    // `values` has a column for each of this process's cells in `source`. The result has one for
    // each cell of its box_under() in `target`, from whichever process holds that.
    template <int dim>
    Eigen::MatrixXd fetch(const SpaceMesh<dim> &source,
                          const Eigen::Ref<const Eigen::MatrixXd> &values,
                          const SpaceMesh<dim> &target)
    {
      std::map<unsigned int, Vector> messages; // of each cell, its index in the box and its values
      for (unsigned int rank = 0; rank < source.ranks.size(); ++rank)
      {
        const Box<dim> box = box_under(source, target, rank);
        for (Eigen::Index cell = 0; cell < values.cols(); ++cell)
          if (const auto &position = source.cells[cell].position; box.contains(position))
          {
            Vector &message = messages[rank];
            message.push_back(box.index_of(position));
            message.insert(message.end(), values.col(cell).begin(), values.col(cell).end());
          }
      }
      if (source.ranks.size() > 1)
        messages =
            dealii::Utilities::MPI::some_to_some(MPI_Comm_f2c(source.ranks.handle()), messages);

      Eigen::MatrixXd fetched(values.rows(), box_under(source, target, source.ranks.rank()).size());
      for (const auto &[rank, message] : messages)
        for (std::size_t k = 0; k < message.size(); k += 1 + values.rows())
          fetched.col(Eigen::Index(message[k])) = view(message.data() + k + 1, values.rows());
      return fetched;
    }
  }

  template <int dim>
  Outline transfer(const Problem<dim> &source, const State &state, const Problem<dim> &target)
  {
    constexpr unsigned int n_corners = Problem<dim>::n_corners;
    const Parts<const double> parts = state.parts();
    const Box<dim> box = box_under(source.space, target.space, target.space.ranks.rank());
    const auto fetch_cells = [&](const double *values, const std::size_t per_cell)
    {
      return fetch(
          source.space,
          Eigen::MatrixXd::Map(values, Eigen::Index(per_cell), Eigen::Index(source.n_cells())),
          target.space);
    };
    const Eigen::MatrixXd density = fetch_cells(parts.density, n_corners);
    const Eigen::MatrixXd excess = fetch_cells(parts.excess, n_corners * source.n_groups());

    Outline outline;
    outline.potential = transfer_potential(source.space, parts.potential, target.space);
    Eigen::VectorXd groups(source.n_groups());
    for (const auto &cell : target.space.cells)
      for (unsigned int corner = 0; corner < n_corners; ++corner)
      {
        const Location<dim> location(source.space.nodes, cell.corner(corner), cell.centre());
        Assert(box.contains(location.position), dealii::ExcInternalError());
        const std::size_t first = n_corners * box.index_of(location.position);
        const auto weights = view(location.weights.data(), n_corners);
        outline.density.push_back(weights.dot(view(density.data() + first, n_corners)));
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
    const Eigen::MatrixXd fetched = fetch_cells(drifts.data(), source.face_index(1, 0, 0));
    for (const auto &[cell, axis, side, contact] : target.space.contact_faces)
    {
      const PhasePoint centre = target.space.cells[cell].centre();
      auto position = Location<dim>(source.space.nodes, centre, centre).position;
      position[axis] = side * (source.space.partition.n_cells[axis] - 1);
      outline.drift.push_back(
          fetched(Eigen::Index(source.face_index(0, axis, side)), box.index_of(position)));
    }
    return outline;
  }

  template Outline transfer(const Problem<1> &, const State &, const Problem<1> &);
  template Outline transfer(const Problem<2> &, const State &, const Problem<2> &);
}
