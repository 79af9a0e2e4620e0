#include "general_family/discretization/terminals.h"

#include "drift_diffusion/scharfetter_gummel.h"
#include "general_family/discretization/gather_cells.h"
#include "model/physical_constants.h"

#include <deal.II/base/exceptions.h>

namespace boltzsweep::general
{
  namespace
  {
    template <typename Cell>
    double face_area(const Cell &cell, const unsigned int axis)
    {
      return cell.volume / cell.widths[axis];
    }

    // The mean of the potential over a cell's face.
    template <typename Cell>
    double on_face(const double *potential, const Cell &cell, const unsigned int axis,
                   const unsigned int side)
    {
      const unsigned int n_corners = cell.vertices.size() / 2;
      double sum = 0;
      for (unsigned int k = 0; k < n_corners; ++k)
        sum += potential[cell.vertices[with_bit(k, axis, side)]];
      return sum / n_corners;
    }

    // Where collisions vanish, a path far longer than the device stands for an infinite one.
    template <int dim>
    double finite_free_path(const Problem<dim> &problem, const std::size_t cell)
    {
      return std::min(problem.collisions(cell).free_path(), 1e6 * problem.setup.length);
    }
  }

  template <int dim>
  Vector Terminals<dim>::contact_fluxes(const Vector &fluxes) const
  {
    Vector sums(problem.setup.terminals.size());
    for (const auto &[cell, axis, side, contact] : problem.space.contact_faces)
      sums[problem.setup.contacts[contact].terminal] +=
          (side == 0 ? 1 : -1) * fluxes[problem.face_index(cell, axis, side)] *
          face_area(problem.space.cells[cell], axis);
    problem.space.ranks.sum(sums.data(), sums.size());
    return sums;
  }

  template <int dim>
  Vector Terminals<dim>::charges(const State &state) const
  {
    const Parts<const double> unknowns = state.parts();
    const Vector residual = problem.electrostatics.poisson.residual(
        state.electrostatic(unknowns.potential).data(),
        problem.electrostatics.loads(unknowns.density, state.holes));
    Vector sums(problem.setup.terminals.size());
    for (const auto &fixed : problem.space.fixed_vertices)
      sums[problem.setup.contacts[fixed.contact].terminal] += residual[fixed.vertex];
    return sums;
  }

  // The nodes are the terminals and then the centres of all cells. The electrons hop between them
  // as in Scharfetter and Gummel's flux, and leave through a contact at the thermal velocity.
  template <int dim>
  void Terminals<dim>::follow(const double *potential, const double allowed)
  {
    const SpaceMesh<dim> &space = problem.space;
    const auto now = view(potential, space.n_vertices());
    if (!problem.setup.is_device ||
        (!known_potential.empty() &&
         (now - view(known_potential.data(), now.size())).cwiseAbs().maxCoeff() <= allowed))
      return;
    known_potential.assign(now.begin(), now.end());

    // What the processes tell each other of the half of a cell that lies toward each face.
    enum Datum
    {
      resistance,
      rise,
      area,
      contact_behind, // counted from one
      n_data
    };
    Vector own;
    for (std::size_t i = 0; i < problem.n_cells(); ++i)
      for (unsigned int axis = 0; axis < dim; ++axis)
        for (const unsigned int side : {0, 1})
        {
          const auto &cell = space.cells[i];
          const auto &face = cell.faces[axis][side];
          own.insert(
              own.end(),
              {0.5 * cell.widths[axis] / (finite_free_path(problem, i) * face_area(cell, axis)),
               0.5 * (on_face(potential, cell, axis, side) -
                      on_face(potential, cell, axis, 1 - side)),
               face_area(cell, axis),
               face.kind == face.contact ? 1. + space.contact_faces[face.number].contact : 0});
        }
    const Vector all = gather_cells(space, own.data(), problem.face_index(1, 0, 0) * n_data);

    const auto n_terminals = static_cast<unsigned int>(problem.setup.terminals.size());
    const Box<dim> whole = {{}, space.partition.n_cells};
    const auto link_of = [&](const unsigned int cell, const unsigned int axis,
                             const unsigned int side) -> std::optional<ExitProbabilities::Link>
    {
      const double *half = &all[problem.face_index(cell, axis, side) * n_data];
      const unsigned int stride = axis == 0 ? 1 : whole.extent(0);
      if (half[contact_behind] > 0)
      {
        const Contact &contact = problem.setup.contacts[unsigned(half[contact_behind]) - 1];
        const double exchange = (1 - contact.reflection) * one_way_flux * half[area];
        const ScharfetterGummel hops(half[rise], 0, 0);
        return {{n_terminals + cell, contact.terminal,
                 hops.forward / (half[resistance] + hops.backward / exchange), 0}};
      }
      if (cell / stride % whole.extent(axis) == (side == 0 ? 0 : whole.extent(axis) - 1))
        return std::nullopt;
      const unsigned int behind = side == 0 ? cell - stride : cell + stride;
      const double *other = &all[problem.face_index(behind, axis, 1 - side) * n_data];
      const ScharfetterGummel hops(half[rise] - other[rise], 0, 0);
      const double sum = half[resistance] + other[resistance];
      return {{n_terminals + cell, n_terminals + behind, hops.forward / sum, hops.backward / sum}};
    };

    std::vector<ExitProbabilities::Link> links;
    for (unsigned int cell = 0; cell < whole.size(); ++cell)
      for (unsigned int axis = 0; axis < dim; ++axis)
        for (const unsigned int side : {0, 1})
          if (const auto link = link_of(cell, axis, side); link && link->to < link->from)
            links.push_back(*link);
    exits.solve(n_terminals + whole.size(), n_terminals, links);

    // Each of the two cells of a face has half of it.
    by_flux.setZero(n_terminals, Eigen::Index(problem.face_index(problem.n_cells(), 0, 0)));
    by_density.setZero(n_terminals, Eigen::Index(problem.n_cells()));
    by_sink = by_bounces = by_density;
    for (Eigen::Index i = 0; problem.holes && i < by_sink.cols(); ++i)
      for (unsigned int terminal = 0; terminal < n_terminals; ++terminal)
        by_sink(terminal, i) =
            space.cells[i].volume *
            exits.of(n_terminals + whole.index_of(space.cells[i].position), terminal);
    by_mass.resize(2, by_density.cols());
    for (std::size_t i = 0; i < problem.n_cells(); ++i)
      by_mass.col(Eigen::Index(i)) =
          space.cells[i].volume * Eigen::Vector2d(turns_in(potential, i, dim - 1), 1);
    for (std::size_t i = 0; i < problem.n_cells(); ++i)
      for (unsigned int axis = 0; axis < dim; ++axis)
        for (const unsigned int side : {0, 1})
          if (const auto link = link_of(whole.index_of(space.cells[i].position), axis, side))
            for (unsigned int terminal = 0; terminal < n_terminals; ++terminal)
            {
              const double share = link->to < n_terminals ? 1 : 0.5;
              const double change = exits.rise(link->from, link->to, terminal);
              by_flux(terminal, Eigen::Index(problem.face_index(i, axis, side))) =
                  (side == 0 ? share : -share) * face_area(space.cells[i], axis) * change;
              const double power = share * link->forward * change * change;
              by_density(terminal, Eigen::Index(i)) += power;
              by_bounces(terminal, Eigen::Index(i)) +=
                  power * turns_in(potential, i, dim - 1 - axis);
            }
  }

  template <int dim>
  Vector Terminals<dim>::steady_fluxes(const State &state) const
  {
    Assert(!known_potential.empty(), dealii::ExcMessage("follow() comes first, for a device."));
    Vector sums(by_flux.rows());
    view(sums.data(), sums.size()) = by_flux * view(state.fluxes.data(), state.fluxes.size());
    for (std::size_t place = 0; problem.holes && place < problem.n_places(); ++place)
      view(sums.data(), sums.size()) += by_sink.col(Eigen::Index(place / problem.n_corners)) *
                                        state.recombination[problem.space.vertex_of_place(place)] /
                                        problem.n_corners;
    problem.space.ranks.sum(sums.data(), sums.size());
    return sums;
  }

  template <int dim>
  Eigen::VectorXd Terminals<dim>::weighted_sums(const Eigen::MatrixXd &weights,
                                                const double *density) const
  {
    Eigen::VectorXd electrons(problem.n_cells());
    for (Eigen::Index cell = 0; cell < electrons.size(); ++cell)
      electrons[cell] = cell_magnitude<dim>(density, cell);
    Eigen::VectorXd sums = weights * electrons;
    problem.space.ranks.sum(sums.data(), sums.size());
    return sums;
  }

  // A device's conductance is the power that it takes if the Fermi level follows the probabilities.
  template <int dim>
  double Terminals<dim>::thermal_flux(const double *density) const
  {
    if (problem.setup.is_device)
      return weighted_sums(by_density, density).maxCoeff();
    const double n_cells = problem.space.ranks.sum(double(problem.n_cells()));
    return uniform_flux(weighted_sums(Eigen::RowVectorXd::Ones(problem.n_cells()), density)[0] /
                        n_cells);
  }

  template <int dim>
  double Terminals<dim>::bounces(const double *density) const
  {
    const Eigen::VectorXd of_all = weighted_sums(by_mass, density);
    return std::max(weighted_sums(by_bounces, density).maxCoeff() /
                        (thermal_flux(density) + 1e-300),
                    of_all[0] / of_all[1]);
  }

  template <int dim>
  double Terminals<dim>::turns_in(const double *potential, const std::size_t cell,
                                  const unsigned int axis) const
  {
    return std::abs(problem.field(potential, cell, axis)) *
           std::min(problem.collisions(cell).free_path(), problem.setup.length);
  }

  // What kT/q would drive along the longest axis, if the density were the same everywhere.
  template <int dim>
  double Terminals<dim>::uniform_flux(const double density) const
  {
    std::array<double, 2> sums = {}; // the volume, and its integral of the rate of collisions
    for (std::size_t i = 0; i < problem.n_cells(); ++i)
    {
      sums[0] += problem.space.cells[i].volume;
      sums[1] += problem.space.cells[i].volume / finite_free_path(problem, i);
    }
    problem.space.ranks.sum(sums.data(), sums.size());
    double length = 0;
    for (const Vector &nodes : problem.space.nodes)
      length = std::max(length, nodes.back() - nodes.front());
    return density * sums[0] / length / (1 / one_way_flux + length * sums[1] / sums[0]);
  }

  template class Terminals<1>;
  template class Terminals<2>;
}
