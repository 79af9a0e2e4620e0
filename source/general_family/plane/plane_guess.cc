#include "general_family/plane/plane_guess.h"

#include <boltzsweep/discretization/grading.h>

namespace boltzsweep::general
{
  namespace
  {
    std::array<Vector, 2> coarse_nodes(const Setup &setup, std::array<Vector, 2> nodes)
    {
      constexpr std::size_t most_vertices = 1200;
      for (std::size_t before = 0, now = 0;
           (now = nodes[0].size() * nodes[1].size()) > most_vertices && now != before; before = now)
        for (const unsigned int axis : {0, 1})
          nodes[axis] = thinned(nodes[axis], setup.plane->faces[axis]);
      return nodes;
    }
  }

  PlaneGuess::PlaneGuess(const Setup &setup, std::array<Vector, 2> nodes, VelocityCurves &curves)
      : equations(setup, coarse_nodes(setup, std::move(nodes)), curves,
                  VelocityCurves::Accuracy::for_guess),
        setup(setup)
  {
  }

  const PlaneDriftDiffusion::Solution &PlaneGuess::solution(const std::optional<double> bias)
  {
    for (const auto &[own_bias, known] : recent)
      if (own_bias == bias)
        return known;

    // The paper's methods start from the doping, so that their sweeps can be compared with its own.
    std::optional<PlaneDriftDiffusion::Solution> steady;
    if (PlaneDriftDiffusion::applies_to(setup) &&
        setup.solver.accelerator == SolverSettings().accelerator)
      steady = equations.steady_state(bias, is_last_solved ? &recent.front().second : nullptr);
    is_last_solved = steady.has_value();
    if (bias)
      known_currents.emplace(*bias, steady ? steady->currents : Vector());
    constexpr std::size_t most_kept = 4;
    if (recent.size() == most_kept)
      recent.pop_back();
    return recent.emplace_front(bias, steady ? *steady : equations.neutral_state(bias)).second;
  }

  const Vector &PlaneGuess::currents(const double bias)
  {
    if (known_currents.count(bias) == 0)
      solution(bias);
    return known_currents.at(bias);
  }

  Outline PlaneGuess::outline(const Problem<2> &problem, const std::optional<double> bias)
  {
    const PlaneDriftDiffusion::Solution &limit = solution(bias);
    const SpaceMesh<2> &space = problem.space;
    Outline guess;
    for (const auto &cell : space.cells)
      for (unsigned int corner = 0; corner < space.n_corners; ++corner)
        guess.density.push_back(std::max(
            equations.density_at(limit, cell.corner(corner).x, cell.corner(corner).y), 1e-100));
    guess.potential.resize(space.n_vertices());
    const auto &[x_nodes, y_nodes] = space.nodes_with_oxide;
    for (unsigned int row = 0; row < y_nodes.size(); ++row)
      for (unsigned int column = 0; column < x_nodes.size(); ++column)
        guess.potential[space.vertex_at({column, row})] =
            equations.potential_at(limit, x_nodes[column], y_nodes[row]);
    return guess;
  }
}
