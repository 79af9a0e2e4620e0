#include "general_family/discretization/transfer.h"

#include "base/parallel.h"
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

    // Values of the cells of `source`, where `target` needs them, from whichever process holds
    // them.
    template <int dim>
    class Fetched
    {
    public:
      // of_cell(number) gives an Eigen vector, of any length.
      template <typename OfCell>
      Fetched(const SpaceMesh<dim> &source, const SpaceMesh<dim> &target, const OfCell &of_cell)
          : box(box_under(source, target, source.ranks.rank())),
            starts(box.size())
      {
        // Of each cell, a message has its index in the box, the number of its values, and those.
        for (unsigned int rank = 0; rank < source.ranks.size(); ++rank)
        {
          const Box<dim> wanted = box_under(source, target, rank);
          for (std::size_t cell = 0; cell < source.cells.size(); ++cell)
            if (const auto &position = source.cells[cell].position; wanted.contains(position))
            {
              const auto values = of_cell(cell);
              Vector &message = messages[rank];
              message.insert(message.end(),
                             {double(wanted.index_of(position)), double(values.size())});
              message.insert(message.end(), values.begin(), values.end());
            }
        }
        if (source.ranks.size() > 1)
          messages =
              dealii::Utilities::MPI::some_to_some(MPI_Comm_f2c(source.ranks.handle()), messages);
        for (const auto &[rank, message] : messages)
          for (std::size_t k = 0; k < message.size(); k += 2 + std::size_t(message[k + 1]))
            starts[std::size_t(message[k])] = message.data() + k + 2;
      }

      // Of an array with so many values for each cell.
      Fetched(const SpaceMesh<dim> &source, const SpaceMesh<dim> &target, const double *values,
              const std::size_t per_cell)
          : Fetched(source, target,
                    [=](const std::size_t cell)
                    { return view(values + cell * per_cell, per_cell); })
      {
      }

      const double *of(const Location<dim> &location) const
      {
        Assert(box.contains(location.position), dealii::ExcInternalError());
        return starts[box.index_of(location.position)];
      }

      // If each corner has `n` values in a row.
      Eigen::VectorXd interpolate(const Location<dim> &location, const std::size_t n) const
      {
        return Eigen::MatrixXd::Map(of(location), Eigen::Index(n), location.weights.size()) *
               view(location.weights.data(), location.weights.size());
      }

    private:
      Box<dim> box;
      std::map<unsigned int, Vector> messages;
      std::vector<const double *> starts;
    };

    // Where a corner of a cell of `target` lies in `source`.
    template <int dim>
    Location<dim> locate(const SpaceMesh<dim> &source, const SpaceMesh<dim> &target,
                         const std::size_t place)
    {
      const auto &cell = target.cells[place / target.n_corners];
      return {source.nodes, cell.corner(place % target.n_corners), cell.centre()};
    }

    template <int dim>
    Vector transfer_responses(const SpaceMesh<dim> &source, const double *response,
                              const SpaceMesh<dim> &target)
    {
      const auto of_faces = [&](const std::size_t cell)
      {
        Eigen::VectorXd values = Eigen::VectorXd::Zero(2 * dim);
        for (unsigned int k = 0; k < 2 * dim; ++k)
          if (const auto &face = source.cells[cell].faces[k / 2][k % 2]; face.kind == face.contact)
            values[k] = response[face.number];
        return values;
      };
      const Fetched<dim> fetched(source, target, of_faces);
      Vector responses;
      for (const auto &[cell, axis, side, contact] : target.contact_faces)
      {
        const PhasePoint centre = target.cells[cell].centre();
        Location<dim> location(source.nodes, centre, centre);
        location.position[axis] = side * (source.partition.n_cells[axis] - 1);
        responses.push_back(fetched.of(location)[2 * axis + side]);
      }
      return responses;
    }
  }

  template <int dim>
  Outline transfer(const Problem<dim> &source, const Parts<const double> &parts,
                   const Problem<dim> &target)
  {
    const Fetched<dim> density(source.space, target.space, parts.density, source.n_corners);
    const Fetched<dim> excess(source.space, target.space, parts.excess,
                              source.n_corners * source.n_groups());
    Outline outline;
    outline.potential = transfer_potential(source.space, parts.potential, target.space);
    outline.response = transfer_responses(source.space, parts.response, target.space);
    for (std::size_t place = 0; place < target.n_places(); ++place)
    {
      const Location<dim> location = locate(source.space, target.space, place);
      outline.density.push_back(density.interpolate(location, 1)[0]);
      const Eigen::VectorXd groups = excess.interpolate(location, source.n_groups());
      for (const double energy : target.lattice.group_energies)
        outline.excess.push_back(
            energy > 1.001 * source.lattice.group_energies.back()
                ? 0
                : Hats(source.lattice.group_energies, energy).interpolate(groups.data()));
    }
    return outline;
  }

  template <int dim>
  void transfer_directions(const Problem<dim> &source, const Parts<const double> &parts,
                           const Problem<dim> &target, const Parts<double> &result)
  {
    Assert(source.momenta.nodes == target.momenta.nodes, dealii::ExcInternalError());
    const std::size_t per_place = source.first_trace(1, 0, 0);
    const Fetched<dim> traces(source.space, target.space, parts.traces,
                              source.n_corners * per_place);
    for_each_index(target.n_places(),
                   [&](const std::size_t place)
                   {
                     view(result.traces + place * per_place, per_place) =
                         traces.interpolate(locate(source.space, target.space, place), per_place);
                   });

    // Both meshes have the same walls.
    const std::size_t n_points = source.momenta.size(), per_face = source.first_on_face(1, 0, 0, 0);
    for (unsigned int k = 0; k < 2 * dim; ++k)
    {
      const auto of_wall = [&](const std::size_t cell)
      {
        const auto &face = source.space.cells[cell].faces[k / 2][k % 2];
        const bool is_wall = face.returns_electrons();
        return view(parts.outflow + (is_wall ? face.number * per_face : 0), is_wall ? per_face : 0);
      };
      const Fetched<dim> walls(source.space, target.space, of_wall);
      for (std::size_t face = 0; face < target.space.wall_faces.size(); ++face)
      {
        const auto &[cell, axis, side, contact] = target.space.wall_faces[face];
        for (unsigned int end = 0; end < target.n_pairs && 2 * axis + side == k; ++end)
        {
          const unsigned int corner = with_bit(end, axis, side);
          const auto location =
              locate(source.space, target.space, target.n_corners * cell + corner);
          for (unsigned int pair = 0; pair < target.n_pairs; ++pair)
          {
            const unsigned int quadrant = with_bit(pair, axis, 0);
            auto f =
                view(result.outflow + target.first_on_face(face, axis, quadrant, corner), n_points);
            f.setZero();
            for (unsigned int other = 0; other < source.n_corners; ++other)
              f += location.weights[other] *
                   view(walls.of(location) + source.first_on_face(0, axis, quadrant, other),
                        n_points);
          }
        }
      }
    }
  }

  template void transfer_directions(const Problem<1> &, const Parts<const double> &,
                                    const Problem<1> &, const Parts<double> &);
  template void transfer_directions(const Problem<2> &, const Parts<const double> &,
                                    const Problem<2> &, const Parts<double> &);
  template Outline transfer(const Problem<1> &, const Parts<const double> &, const Problem<1> &);
  template Outline transfer(const Problem<2> &, const Parts<const double> &, const Problem<2> &);
}
