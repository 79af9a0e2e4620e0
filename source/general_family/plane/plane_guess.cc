#include "general_family/plane/plane_guess.h"

#include "base/magnitude.h"
#include "calculation/terminal_values.h"

namespace boltzsweep::general
{
  namespace
  {
    PlaneNodes thinned_to(const std::size_t most_vertices, const Setup &setup, PlaneNodes nodes)
    {
      for (std::size_t before = 0, now = 0;
           (now = n_vertices(nodes)) > most_vertices && now != before; before = now)
        for (const unsigned int axis : {0, 1})
          nodes[axis] = thinned(nodes[axis], setup.plane->faces[axis]);
      return nodes;
    }
  }

  PlaneGuess::PlaneGuess(const Setup &setup, PlaneNodes nodes, VelocityCurves &curves)
      : setup(setup),
        curves(curves)
  {
    constexpr std::size_t most_vertices = 1200;
    trial_equations = equations_on(thinned_to(most_vertices, setup, std::move(nodes)));
  }

  std::shared_ptr<const PlaneDriftDiffusion> PlaneGuess::equations_on(const PlaneNodes &nodes) const
  {
    for (const auto &[bias, known] : recent)
      if (known.equations->mesh().nodes == nodes)
        return known.equations;
    return std::make_shared<PlaneDriftDiffusion>(setup, nodes, curves,
                                                 VelocityCurves::Accuracy::for_guess);
  }

  SolvedLimit PlaneGuess::trial(const std::optional<double> bias)
  {
    if (const auto known = trials.find(bias); known != trials.end())
      return {trial_equations, known->second};

    const auto distance = [&](const auto &entry)
    { return std::abs(entry.first.value_or(0) - bias.value_or(0)); };
    const auto [nearest, farthest] = std::minmax_element(trials.begin(), trials.end(),
                                                         [&](const auto &a, const auto &b)
                                                         { return distance(a) < distance(b); });
    const bool has_start = !trials.empty() && !nearest->second.currents.empty();

    // The paper's methods start from the doping, so that their sweeps can be compared with its own.
    constexpr double tolerance = 1e-2;
    std::optional<PlaneDriftDiffusion::Solution> solution;
    if (setup.solver.accelerator == SolverSettings().accelerator)
      solution =
          trial_equations->steady_state(bias, has_start ? &nearest->second : nullptr, tolerance);
    if (!solution)
      solution = {trial_equations->neutral_state(bias), {}};
    if (bias)
      known_currents.emplace(*bias, solution->currents);
    constexpr std::size_t most_kept = 64;
    if (trials.size() == most_kept)
      trials.erase(farthest);
    return {trial_equations, trials[bias] = *solution};
  }

  const Vector &PlaneGuess::currents(const double bias)
  {
    if (known_currents.count(bias) == 0)
      trial(bias);
    return known_currents.at(bias);
  }

  std::optional<SolvedLimit> PlaneGuess::on(const PlaneNodes &nodes,
                                            const std::optional<double> bias)
  {
    // The last solution at this bias is most likely on a similar mesh.
    std::optional<SolvedLimit> start;
    for (const auto &[own_bias, known] : recent)
      if (own_bias == bias && known.equations->mesh().nodes == nodes)
        return known;
      else if (own_bias == bias && !start)
        start = known;
    if (!start)
      start = trial(bias);
    if (start->solution.currents.empty())
      return std::nullopt;

    const auto equations = equations_on(nodes);
    const auto near = equations->transferred(*start->equations, start->solution);
    const auto solution = equations->steady_state(bias, &near);
    if (!solution)
      return std::nullopt;
    constexpr std::size_t most_kept = 12;
    if (recent.size() == most_kept)
      recent.pop_back();
    return recent.emplace_front(bias, SolvedLimit{equations, *solution}).second;
  }

  std::optional<SolvedLimit> PlaneGuess::refined(const SolvedLimit &coarse, const PlaneNodes &nodes,
                                                 const std::optional<double> bias) const
  {
    constexpr double tolerance = 1e-2;
    const auto equations = equations_on(nodes);
    const auto near = equations->transferred(*coarse.equations, coarse.solution);
    if (const auto solution = equations->steady_state(bias, &near, tolerance))
      return {{equations, *solution}};
    return std::nullopt;
  }

  // On the problem's own mesh, the dense layers start in equilibrium to round-off. A large mesh is
  // worth that solve, which the processes do not share, only if the current is small, or if the
  // kinetic solve takes more from it than its start.
  Limit PlaneGuess::limit(const Problem<2> &problem, const std::optional<double> bias,
                          const double time)
  {
    const SpaceMesh<2> &space = problem.space;
    SolvedLimit known = trial(bias);
    const double current = largest_magnitude(known.solution.currents);
    const bool is_small = current < 1e-5 * setup.model.alpha * densest_flux(setup);
    const std::size_t most_vertices = setup.holes || setup.has_held_fields()
                                          ? n_vertices(space.nodes)
                                      : is_small ? 100000
                                                 : 4000;
    std::optional<SolvedLimit> solved;
    if (time > 0 && in_time && in_time->equations->mesh().nodes == space.nodes)
      solved = in_time;
    else if (setup.is_device)
      solved = on(thinned_to(most_vertices, setup, space.nodes), bias);
    if (solved && time > 0)
    {
      const auto later = solved->equations->steady_state_at(time, &solved->solution);
      solved = in_time =
          later ? std::optional(SolvedLimit{solved->equations, *later}) : std::nullopt;
    }
    known = solved.value_or(known);

    const bool is_own = known.equations->mesh().nodes_with_oxide == space.nodes_with_oxide;
    Limit guess = {{}, current, solved && is_own};
    for (const auto &cell : space.cells)
      for (unsigned int corner = 0; corner < space.n_corners; ++corner)
        guess.outline.density.push_back(
            std::max(is_own ? known.solution.density[cell.vertices[corner]]
                            : known.equations->density_at(known.solution, cell.corner(corner).x,
                                                          cell.corner(corner).y),
                     1e-100));
    guess.outline.potential = is_own
                                  ? known.solution.potential
                                  : known.equations->at_vertices(space, known.solution.potential);
    if (!guess.is_solved)
      return guess;
    guess.holes = known.solution.holes;
    guess.quantum = known.solution.quantum;
    if (setup.surface_scattering)
      guess.surface_rates = known.equations->surface_rates(known.solution);
    for (std::size_t vertex = 0; vertex < space.n_vertices(); ++vertex)
      guess.outline.potential[vertex] = known.solution.driving(vertex);
    return guess;
  }
}
