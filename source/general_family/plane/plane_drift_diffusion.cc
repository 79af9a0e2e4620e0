#include "general_family/plane/plane_drift_diffusion.h"

#include "calculation/terminal_values.h"
#include "meshing/cell_widths.h"

#include <algorithm>

namespace boltzsweep::general
{
  namespace
  {
    template <typename ValueAtVertex>
    double interpolate(const SpaceMesh<2>::Element &element, const double x, const double y,
                       const ValueAtVertex &value)
    {
      const std::array shares = {(x - element.lower[0]) / element.widths[0],
                                 (y - element.lower[1]) / element.widths[1]};
      double sum = 0;
      for (unsigned int corner = 0; corner < 4; ++corner)
        sum += corner_weight(corner, shares) * value(element.vertices[corner]);
      return sum;
    }
  }

  PlaneDriftDiffusion::PlaneDriftDiffusion(const Setup &setup, const std::array<Vector, 2> &nodes,
                                           VelocityCurves &curves,
                                           const VelocityCurves::Accuracy accuracy,
                                           const bool has_early_poisson)
      : setup(setup),
        curves(curves),
        accuracy(accuracy),
        space(setup, nodes, {}, has_early_poisson),
        volumes(setup, space, curves, accuracy, /*time=*/0)
  {
  }

  bool PlaneDriftDiffusion::applies_to(const Setup &setup)
  {
    return !setup.model.prescribed_field && setup.model.source.is_zero() &&
           std::any_of(setup.contacts.begin(), setup.contacts.end(),
                       [](const Contact &contact)
                       { return !contact.is_gate() && contact.density > 0; });
  }

  Vector PlaneDriftDiffusion::applied_potentials(const double time,
                                                 const std::optional<double> bias) const
  {
    Vector potentials;
    for (const FiniteVolumes::Port &port : volumes.ports)
      potentials.push_back(setup.contact_potential(port.contact, time, bias, port.x, port.y) /
                           setup.model.thermal_potential());
    return potentials;
  }

  std::optional<PlaneDriftDiffusion::Solution>
  PlaneDriftDiffusion::steady_state(const std::optional<double> bias, const Solution *near,
                                    const double tolerance) const
  {
    return steady_state(applied_potentials(0, bias), near, tolerance);
  }

  std::optional<PlaneDriftDiffusion::Solution>
  PlaneDriftDiffusion::steady_state_at(const double time, const Solution *near) const
  {
    const Vector applied = applied_potentials(time, std::nullopt);
    bool is_there = near != nullptr;
    for (std::size_t k = 0; is_there && k < applied.size(); ++k)
      is_there = std::abs(applied[k] - near->potential[volumes.ports[k].vertex]) < 1e-10;
    return is_there ? *near : steady_state(applied, near, NetworkSolver::full_tolerance);
  }

  std::optional<PlaneDriftDiffusion::Solution>
  PlaneDriftDiffusion::steady_state(const Vector &applied, const Solution *near,
                                    const double tolerance) const
  {
    if (!applies_to(setup))
      return std::nullopt;
    NetworkSolver solver(volumes);
    NetworkState state = near != nullptr ? NetworkState(*near) : solver.equilibrium(applied);
    if (!solver.follow_bias(applied, tolerance, state))
      return near != nullptr ? steady_state(applied, nullptr, tolerance) : std::nullopt;
    return Solution{state, solver.outflows(state)};
  }

  Vector PlaneDriftDiffusion::at_vertices(const SpaceMesh<2> &other, const Vector &values) const
  {
    Vector results(other.n_vertices());
    const auto &[x_nodes, y_nodes] = other.nodes_with_oxide;
    for (unsigned int row = 0; row < y_nodes.size(); ++row)
      for (unsigned int column = 0; column < x_nodes.size(); ++column)
        results[other.vertex_at({column, row})] = value_at(values, x_nodes[column], y_nodes[row]);
    return results;
  }

  PlaneDriftDiffusion::Solution PlaneDriftDiffusion::transferred(const PlaneDriftDiffusion &other,
                                                                 const Solution &solution) const
  {
    Solution own = {volumes.neutral_state(other.at_vertices(space, solution.potential)),
                    solution.currents};
    const auto &[x_nodes, y_nodes] = space.nodes;
    for (unsigned int row = 0; row < y_nodes.size(); ++row)
      for (unsigned int column = 0; column < x_nodes.size(); ++column)
      {
        const unsigned int vertex = space.vertex_at({column, row + space.n_lower_oxide_layers});
        const double x = x_nodes[column], y = y_nodes[row];
        if (volumes.has_free_density[vertex])
          own.density[vertex] = other.density_at(solution, x, y);
        if (volumes.holes && volumes.holes->is_free[vertex])
          own.holes[vertex] = other.logarithmic_at(solution.holes, x, y);
        if (!own.quantum.empty() && volumes.has_free_potential[vertex])
          own.quantum[vertex] = other.value_at(solution.quantum, x, y);
      }
    return own;
  }

  double PlaneDriftDiffusion::current_unit() const
  {
    const Units &units = setup.units;
    return units.current / setup.model.epsilon * units.sheet_density / units.density;
  }

  Vector PlaneDriftDiffusion::charges(const Solution &solution) const
  {
    const Vector excess = volumes.excess_charges(solution);
    Vector sums(volumes.n_terminals);
    for (const FiniteVolumes::Port &port : volumes.ports)
      sums[port.terminal] += charge_unit(setup) / volumes.screening * excess[port.vertex];
    return sums;
  }

  PlaneDriftDiffusion::Solution
  PlaneDriftDiffusion::neutral_state(const std::optional<double> bias) const
  {
    NetworkSolver solver(volumes);
    const NetworkState state = solver.neutral(applied_potentials(0, bias));
    return {state, solver.induced_currents(state)};
  }

  std::optional<PlaneDriftDiffusion::Solution>
  PlaneDriftDiffusion::step(const double time, const double rate, const Solution &history,
                            const Solution &guess) const
  {
    if (!applies_to(setup))
      return std::nullopt;
    const std::optional<FiniteVolumes> changed = changed_volumes(time);
    NetworkSolver solver(changed ? *changed : volumes);
    const double scaled_rate = setup.model.epsilon * rate;
    solver.set_step(scaled_rate, history);
    NetworkState state = guess;
    if (!solver.follow_bias(applied_potentials(time, std::nullopt), NetworkSolver::full_tolerance,
                            state))
      return std::nullopt;

    Vector currents = solver.outflows(state);
    if (volumes.screening > 0)
    {
      const Vector charges = volumes.excess_charges(state);
      const Vector earlier = volumes.excess_charges(history);
      for (const FiniteVolumes::Port &port : volumes.ports)
        currents[port.terminal] +=
            scaled_rate * (charges[port.vertex] - earlier[port.vertex]) / volumes.screening;
    }
    return Solution{state, currents};
  }

  // Empty if those of time zero still hold.
  std::optional<FiniteVolumes> PlaneDriftDiffusion::changed_volumes(const double time) const
  {
    if (!setup.model.collision_frequency.depends_on_time())
      return std::nullopt;
    return FiniteVolumes(setup, space, curves, accuracy, time);
  }

  std::vector<std::array<double, 2>> PlaneDriftDiffusion::cell_fluxes(const Solution &solution,
                                                                      const double time) const
  {
    // The flux along each edge and the face that it crosses, by the edge's first vertex and its
    // axis.
    std::vector<std::array<double, 2>> fluxes(space.n_vertices()), faces(space.n_vertices());
    const std::optional<FiniteVolumes> changed = changed_volumes(time);
    for (const FiniteVolumes::Link &link : (changed ? *changed : volumes).links)
      if (link.conductance > 0)
      {
        fluxes[link.from][link.axis] += FiniteVolumes::flow(link, solution).flux;
        faces[link.from][link.axis] += link.capacitance * link.length;
      }

    std::vector<std::array<double, 2>> means(space.cells.size());
    for (std::size_t i = 0; i < means.size(); ++i)
      for (const unsigned int axis : {0, 1})
        for (const unsigned int corner : {0U, 2U >> axis})
          if (const unsigned int from = space.cells[i].vertices[corner]; faces[from][axis] > 0)
            means[i][axis] += 0.5 * fluxes[from][axis] / faces[from][axis];
    return means;
  }

  // Kinetic electrons cross an inversion layer between two collisions, so they feel its mean field.
  // That is the effective field, of which the measured mobility is a universal function.
  Vector PlaneDriftDiffusion::surface_rates(const Solution &solution) const
  {
    constexpr double reach = 0.01; // µm, which is more than an inversion layer's depth
    const std::size_t n_cells = space.cells.size(), n_columns = space.nodes[0].size() - 1;
    Vector electrons(n_cells), fields(n_cells), rates(n_cells);
    for (std::size_t i = 0; i < n_cells; ++i)
    {
      fields[i] = std::abs(SpaceMesh<2>::field(solution.potential.data(), space.cells[i], 1));
      for (const unsigned int vertex : space.cells[i].vertices)
        electrons[i] += solution.density[vertex] * space.cells[i].widths[1];
    }
    for (std::size_t i = 0; i < n_cells; ++i)
    {
      const PhasePoint centre = space.cells[i].centre();
      double total = 0, moment = 0;
      for (std::size_t k = i % n_columns; k < n_cells; k += n_columns)
      {
        const double weight =
            electrons[k] * std::exp(-std::pow((space.cells[k].centre().y - centre.y) / reach, 2));
        total += weight;
        moment += weight * fields[k];
      }
      rates[i] = setup.surface_scattering(centre).rate(moment / total);
    }
    return rates;
  }

  std::size_t PlaneDriftDiffusion::cell_at(const double x, const double y) const
  {
    return interval_of(space.nodes[0], x) +
           interval_of(space.nodes[1], y) * (space.nodes[0].size() - 1);
  }

  double PlaneDriftDiffusion::density_at(const Solution &solution, const double x,
                                         const double y) const
  {
    return logarithmic_at(solution.density, x, y);
  }

  double PlaneDriftDiffusion::logarithmic_at(const Vector &values, const double x,
                                             const double y) const
  {
    return std::exp(interpolate(space.cells[cell_at(x, y)], x, y,
                                [&](const unsigned int vertex)
                                { return std::log(values[vertex]); }));
  }

  double PlaneDriftDiffusion::value_at(const Vector &values, const double x, const double y) const
  {
    // The oxides' cells are numbered as all cells would be, without the semiconductor's.
    const std::size_t number =
        interval_of(space.nodes[0], x) +
        interval_of(space.nodes_with_oxide[1], y) * (space.nodes[0].size() - 1);
    const std::size_t n_below = space.n_lower_oxide_layers * (space.nodes[0].size() - 1);
    const SpaceMesh<2>::Element &element = number < n_below ? space.oxide_cells[number]
                                           : number < n_below + space.cells.size()
                                               ? space.cells[number - n_below]
                                               : space.oxide_cells[number - space.cells.size()];
    return interpolate(element, x, y, [&](const unsigned int vertex) { return values[vertex]; });
  }

  double PlaneDriftDiffusion::free_path(const double x, const double y) const
  {
    return volumes.mobilities[cell_at(x, y)].free_path;
  }
}
