#include "general_family/iteration/scales.h"

#include "base/parallel.h"

#include <deal.II/base/exceptions.h>

namespace boltzsweep::general
{
  template <int dim>
  double vacuum_density(const Problem<dim> &problem, const double flux)
  {
    // On a line every cell carries the current. In a plane it passes by the depleted ones, so they
    // are measured against about the density of the channel.
    const std::array<Vector, dim> &nodes = problem.space.nodes;
    const double width = dim == 1 ? 1
                                  : std::min(nodes[0].back() - nodes[0].front(),
                                             nodes.back().back() - nodes.back().front());
    constexpr double multiple = dim == 1 ? 0.1 : 5; // of the density that carries the flux
    return std::max(multiple * flux / width, 1e-100);
  }

  // Its Debye length is several times the device.
  template <int dim>
  double passive_density(const Problem<dim> &problem, const double vacuum)
  {
    double length = 0;
    for (const Vector &nodes : problem.space.nodes)
      length = std::max(length, nodes.back() - nodes.front());
    constexpr double squared_ratio = 0.1;
    const double of_debye =
        problem.electrostatics.screening > 0
            ? squared_ratio / (problem.electrostatics.screening * length * length)
            : 0;
    return std::max(vacuum, of_debye);
  }

  template <int dim>
  Vector reciprocal_scales(const Problem<dim> &problem, const Vector &unknowns, const double vacuum)
  {
    // Neighbouring hats change in opposite directions, which moves few electrons.
    constexpr double excess_weight = 0.1;

    const Parts<const double> values = problem.layout().parts(unknowns);
    Vector weights(problem.layout().n_measured());
    const Parts<double> factors = problem.layout().parts(weights);
    const std::size_t n_groups = problem.n_groups();
    const auto of_cell = [&](const std::size_t cell)
    {
      const std::size_t first_place = problem.n_corners * cell;
      const double density = std::max(
          vacuum, view(values.density + first_place, problem.n_corners).cwiseAbs().maxCoeff());
      view(factors.density + first_place, problem.n_corners).setConstant(1 / density);
      for (std::size_t place = first_place; place < first_place + problem.n_corners; ++place)
        for (std::size_t group = 0; group < n_groups; ++group)
          factors.excess[place * n_groups + group] =
              excess_weight * problem.collisions(cell).importance(group) / density;
      for (unsigned int axis = 0; axis < dim; ++axis)
      {
        // Without a field the traces have no effect, and round-off picks the side that they are
        // from.
        const double effect = std::min(1., std::abs(problem.field(values.potential, cell, axis)) *
                                               problem.space.cells[cell].widths[axis]);
        for (std::size_t place = first_place; place < first_place + problem.n_corners; ++place)
          view(factors.trace_sums + (place * dim + axis) * problem.n_pairs, problem.n_pairs)
              .setConstant(effect / density);
      }
    };
    for_each_index(problem.n_cells(), of_cell);

    constexpr unsigned int per_face = Problem<dim>::n_pairs * Problem<dim>::n_pairs;
    for (std::size_t face = 0; face < problem.space.wall_faces.size(); ++face)
      view(factors.outflow_sums + per_face * face, per_face)
          .setConstant(factors.density[problem.n_corners * problem.space.wall_faces[face].cell]);
    const auto potential = view(values.potential, problem.space.n_vertices());
    if (problem.space.ranks.rank() == 0)
      view(factors.potential, potential.size())
          .setConstant(1 / (1 + potential.maxCoeff() - potential.minCoeff()));
    for (std::size_t face = 0; face < problem.space.contact_faces.size(); ++face)
      factors.response[face] = std::min(
          1., problem.boundaries.contact_densities[face][0] *
                  factors.density[problem.n_corners * problem.space.contact_faces[face].cell]);
    return weights;
  }

  double weighted_distance(const Vector &weights, const Vector &a, const Vector &b,
                           const Communicator &ranks)
  {
    AssertIndexRange(weights.size(), std::min(a.size(), b.size()) + 1);
    double largest = 0;
    double sum = 0;
    for (std::size_t k = 0; k < weights.size(); ++k)
    {
      const double difference = weights[k] * std::abs(a[k] - b[k]);
      largest = std::max(largest, difference);
      sum += difference;
    }
    return ranks.max(std::isfinite(sum) ? largest : HUGE_VAL);
  }

  template double vacuum_density(const Problem<1> &, double);
  template double vacuum_density(const Problem<2> &, double);
  template double passive_density(const Problem<1> &, double);
  template double passive_density(const Problem<2> &, double);
  template Vector reciprocal_scales(const Problem<1> &, const Vector &, double);
  template Vector reciprocal_scales(const Problem<2> &, const Vector &, double);
}
