#include "general_family/adaptivity/plane_features.h"

#include "base/magnitude.h"
#include "calculation/terminal_values.h"
#include "meshing/plane_faces.h"

#include <boltzsweep/meshing/grading.h>

#include <deal.II/base/exceptions.h>

#include <Eigen/Core>

#include <algorithm>
#include <numeric>
#include <utility>

namespace boltzsweep::general
{
  namespace
  {
    // These widths gave about the least error of the drift-diffusion current for each cell, over
    // random MESFETs and MOSFETs.
    constexpr double at_junction = 0.7;        // Debye lengths
    constexpr double least_at_junction = 3e-3; // of the device's extent
    constexpr double at_gate_edge = 0.25;      // of the oxide's thickness
    constexpr double at_contact_edge = 0.017;  // of the contact's size
    constexpr double at_well_edge = 0.15;     // the same on a well, whose junction sets the current
    constexpr double at_contact = 0.1;        // of the device's extent, across the contact
    constexpr double at_quantum_layer = 0.25; // of the length of the density gradient
    constexpr std::array resolutions = {0.125, 0.19}; // of the solution, by axis

    // Equal cells, but with the plane's faces among their nodes.
    Vector sample_nodes(const Setup::Plane &plane, const unsigned int axis,
                        const unsigned int count)
    {
      return with_faces(uniform_nodes(plane.ends[axis][0], plane.ends[axis][1], count),
                        plane.faces[axis]);
    }

    // Electrons do not follow the doping over less than a Debye length. A small step hardly moves
    // them, and the solution shows later which junctions need more.
    void add_junctions(const Setup &setup, const unsigned int axis, std::vector<Feature> &features)
    {
      const Vector along = sample_nodes(*setup.plane, axis, 200);
      const Vector across = sample_nodes(*setup.plane, 1 - axis, 24);
      const Vector breaks = setup.plane->breaks(axis);
      const double least_width = setup.plane->extent(axis) * least_at_junction;
      Vector widths(along.size(), HUGE_VAL);
      for (std::size_t j = 0; j + 1 < across.size(); ++j)
      {
        const auto doping_of = [&](const std::size_t i)
        {
          return setup.model.doping.at(
              point_on(axis, 0.5 * (along[i] + along[i + 1]), 0.5 * (across[j] + across[j + 1])));
        };
        double doping = doping_of(0);
        for (std::size_t i = 1; i + 1 < along.size(); ++i)
        {
          const double earlier = std::exchange(doping, doping_of(i));
          if (doping == earlier)
            continue;
          const double greater = std::max(std::abs(doping), std::abs(earlier));
          const double change = std::min(std::abs(doping - earlier) / greater, 1.);
          const bool is_abrupt = std::binary_search(breaks.begin(), breaks.end(), along[i]);
          // A p-n junction's space charge lies on its lighter side.
          const double debye_length = setup.model.debye_length(
              doping * earlier < 0 ? std::sqrt(-doping * earlier) : greater);
          const double spread = 0.5 * (along[i + 1] - along[i - 1]) / change;
          widths[i] =
              std::min(widths[i], at_junction * (is_abrupt ? debye_length / change
                                                           : std::max(debye_length, spread)));
        }
      }
      for (std::size_t i = 0; i < along.size(); ++i)
        if (widths[i] < setup.plane->extent(axis))
          features.push_back({along[i], std::max(widths[i], least_width)});
    }

    // The solution is singular at the edge of a contact, unless that is a corner of the device. An
    // oxide spreads a gate's edge over its thickness.
    void add_contact(const Setup &setup, const Contact &contact, Features &features)
    {
      const unsigned int along = 1 - contact.axis;
      const double surface = setup.plane->ends[contact.axis][contact.side];
      const double size = std::min(contact.to - contact.from, setup.plane->extent(contact.axis));
      const double width =
          contact.is_gate()
              ? at_gate_edge * setup.plane->oxide_thicknesses[contact.side]
              : (setup.holes && contact.is_doped() ? at_well_edge : at_contact_edge) * size;
      const auto [first, last] = setup.plane->ends[along];
      for (const double edge : {contact.from, contact.to})
        if (std::min(edge - first, last - edge) > 1e-9 * (last - first))
        {
          features[along].push_back({edge, width});
          features[contact.axis].push_back({surface, width});
        }
      features[contact.axis].push_back({surface, at_contact * setup.plane->extent(contact.axis)});
    }

    void scale_to_sum(Vector &values, const double wanted)
    {
      const double sum = std::accumulate(values.begin(), values.end(), 0.);
      for (double &value : values)
        value = sum > 0 ? wanted * (value / sum) : 0;
    }

    // How much an error at each vertex would change the currents. Nearly empty regions count only
    // if a current has to pass them.
    Vector importances(const PlaneDriftDiffusion &equations,
                       const PlaneDriftDiffusion::Solution &solution)
    {
      const FiniteVolumes &volumes = equations.finite_volumes();
      NetworkSolver solver(volumes);
      const ExitProbabilities &exits = solver.exit_probabilities(solution);

      // The shares of the device's resistance, of the electrons' way up to a barrier, and of their
      // whole way.
      Vector resistance(volumes.size()), climb(volumes.size()), way(volumes.size());
      for (const FiniteVolumes::Link &link : volumes.links)
      {
        const FiniteVolumes::Flow flow = FiniteVolumes::flow(link, solution);
        const double traffic =
            flow.forward * solution.density[link.from] + flow.backward * solution.density[link.to];
        double change = 0;
        for (std::size_t terminal = 0; terminal < solution.currents.size(); ++terminal)
          change += std::abs(exits.rise(volumes.node(link.from), volumes.node(link.to), terminal));
        for (const unsigned int vertex : {link.from, link.to})
        {
          resistance[vertex] += traffic * change * change;
          climb[vertex] += traffic * change * link.length;
          way[vertex] += std::abs(flow.flux) * link.length;
        }
      }
      scale_to_sum(resistance, 0.25);
      scale_to_sum(climb, 0.4);
      scale_to_sum(way, 0.15);
      for (std::size_t vertex = 0; vertex < volumes.size(); ++vertex)
        resistance[vertex] += climb[vertex] + way[vertex];
      return resistance;
    }
  }

  Features data_features(const Setup &setup)
  {
    Features features;
    for (const unsigned int axis : {0, 1})
      add_junctions(setup, axis, features[axis]);
    for (const Contact &contact : setup.contacts)
      add_contact(setup, contact, features);
    for (const unsigned int side : {0, 1})
      if (setup.density_gradient > 0 && setup.plane->oxide_thicknesses[side] > 0)
        features[1].push_back(
            {setup.plane->ends[1][side], at_quantum_layer * std::sqrt(setup.density_gradient)});
    return features;
  }

  // Take the currents' error to be the integral of c h² along an axis, where h is the cells' width.
  // For a given number of cells it is least if h goes with the cube root of 1/c. Here c is the sum
  // across the axis of the solution's curvatures, each times its importance.
  void add_solution_features(const SolvedLimit &limit, Features &features)
  {
    const PlaneDriftDiffusion &equations = *limit.equations;
    const PlaneDriftDiffusion::Solution &solution = limit.solution;
    const SpaceMesh<2> &mesh = equations.mesh();
    Assert(!mesh.is_periodic[0] && !mesh.is_periodic[1], dealii::ExcNotImplemented());
    const Vector importance = importances(equations, solution);

    // The potential reaches far, so its errors count a little everywhere.
    Vector everywhere = equations.finite_volumes().volumes;
    scale_to_sum(everywhere, 0.1);

    const std::array<std::size_t, 2> strides = {1, mesh.nodes[0].size()};
    for (const unsigned int axis : {0, 1})
    {
      const Vector &nodes = mesh.nodes[axis];
      for (std::size_t i = 0; i < nodes.size(); ++i)
      {
        // At either end, the differences are those of the next node.
        const std::size_t middle = std::clamp<std::size_t>(i, 1, nodes.size() - 2);
        const double below = nodes[middle] - nodes[middle - 1];
        const double above = nodes[middle + 1] - nodes[middle];
        double sum = 0;
        for (std::size_t j = 0; j < mesh.nodes[1 - axis].size(); ++j)
        {
          const std::size_t line = mesh.n_lower_oxide_layers * strides[1] + j * strides[1 - axis];
          const auto at = [&](const Vector &values, const std::size_t node)
          { return values[line + node * strides[axis]]; };
          const Vector &potential = solution.potential;
          const double curvature =
              std::abs((at(potential, middle + 1) - at(potential, middle)) / above -
                       (at(potential, middle) - at(potential, middle - 1)) / below) /
              (0.5 * (below + above));
          const double steepness =
              std::log(at(solution.density, middle + 1) / at(solution.density, middle - 1)) /
              (below + above);
          sum += at(importance, i) * (curvature + steepness * steepness) +
                 at(everywhere, i) * curvature;
        }
        const double length =
            0.5 * (nodes[std::min(i + 1, nodes.size() - 1)] - nodes[i > 0 ? i - 1 : 0]);
        if (sum > 0)
          features[axis].push_back({nodes[i], resolutions[axis] * std::cbrt(length / sum)});
      }
    }
  }

  // Drift-diffusion's fluxes are exact across any fall of the potential, so its error says nothing
  // of the cells that the kinetic scheme needs there. A barrier needs finer ones than a drift
  // region.
  bool add_steep_layers(const Setup &setup, const SolvedLimit &limit, Features &features)
  {
    // In kT/q for a cell. Within the first kT/q from a metal, its electrons may still turn back.
    constexpr double at_metal = 0.25, on_barrier = 2, in_drift = 8;
    const SpaceMesh<2> &mesh = limit.equations->mesh();
    const PlaneDriftDiffusion::Solution &solution = limit.solution;
    const std::size_t n_columns = mesh.nodes[0].size();

    std::vector<std::array<bool, 2>> faces_metal(mesh.n_vertices()); // by axis
    for (const auto &fixed : mesh.fixed_vertices)
      if (const Contact &contact = setup.contacts[fixed.contact]; contact.is_schottky())
        faces_metal[fixed.vertex][contact.axis] = true;

    // Of each layer, the flux across it, and that times the cells that its links need.
    std::array<Eigen::Array2Xd, 2> sums = {Eigen::Array2Xd::Zero(2, mesh.nodes[0].size() - 1),
                                           Eigen::Array2Xd::Zero(2, mesh.nodes[1].size() - 1)};
    for (const FiniteVolumes::Link &link : limit.equations->finite_volumes().links)
      if (link.conductance > 0)
      {
        const double fall = std::abs(solution.potential[link.to] - solution.potential[link.from]);
        const double steepness =
            std::abs(std::log(solution.density[link.to] / solution.density[link.from]));
        const double flux = std::abs(FiniteVolumes::flow(link, solution).flux);
        const bool is_at_metal =
            faces_metal[link.from][link.axis] || faces_metal[link.to][link.axis];
        const double pieces = std::max(std::min(fall, steepness) / on_barrier,
                                       fall / (is_at_metal ? at_metal : in_drift));
        const std::size_t first = std::min(link.from, link.to);
        sums[link.axis].col(Eigen::Index(
            link.axis == 0 ? first % n_columns : first / n_columns - mesh.n_lower_oxide_layers)) +=
            flux * Eigen::Array2d(1, pieces);
      }

    const double current = largest_magnitude(solution.currents);
    bool has_added = false;
    for (const unsigned int axis : {0, 1})
      for (Eigen::Index k = 0; k < sums[axis].cols(); ++k)
        if (const double pieces = sums[axis](1, k) / std::max(sums[axis](0, k), 0.5 * current);
            pieces > 1.3)
        {
          const double start = mesh.nodes[axis][k], end = mesh.nodes[axis][k + 1];
          for (const double share : {0., 0.5, 1.})
            features[axis].push_back({start + share * (end - start), (end - start) / pieces});
          has_added = true;
        }
    return has_added;
  }

  // Only a Maxwellian is turned back exactly by a steep cell. With phonons, hot electrons leak
  // through it, come back hotter, and the iteration diverges. That ends where too few electrons are
  // left to matter beside the current.
  bool add_junction_walls(const Setup &setup, const SolvedLimit &limit, Features &features)
  {
    if (!setup.holes || !setup.scattering)
      return false;
    constexpr double steepest = 3; // the fall of the logarithm in a cell
    constexpr double many = 100;   // times the density that would carry the current
    const SpaceMesh<2> &mesh = limit.equations->mesh();
    const Vector &density = limit.solution.density;
    const double flux = std::max(largest_magnitude(limit.solution.currents) / setup.model.alpha,
                                 least_resolved_flux(setup));
    const double few = many * flux / std::min(setup.plane->extent(0), setup.plane->extent(1));
    const std::size_t n_columns = mesh.nodes[0].size();
    std::array narrowest = {Vector(n_columns, HUGE_VAL), Vector(mesh.nodes[1].size(), HUGE_VAL)};
    for (const FiniteVolumes::Link &link : limit.equations->finite_volumes().links)
    {
      const auto [empty, dense] = density[link.from] < density[link.to]
                                      ? std::pair{link.from, link.to}
                                      : std::pair{link.to, link.from};
      if (link.conductance == 0 || density[dense] < few)
        continue;
      if (const double pieces = std::log(density[dense] / density[empty]) / steepest; pieces > 1.3)
      {
        double &width =
            narrowest[link.axis][link.axis == 0 ? dense % n_columns
                                                : dense / n_columns - mesh.n_lower_oxide_layers];
        width = std::min(width, link.length / pieces);
      }
    }
    bool has_added = false;
    for (const unsigned int axis : {0, 1})
      for (std::size_t k = 0; k < narrowest[axis].size(); ++k)
        if (std::isfinite(narrowest[axis][k]))
        {
          features[axis].push_back({mesh.nodes[axis][k], narrowest[axis][k]});
          has_added = true;
        }
    return has_added;
  }

  // The electrons that a contact injects differ from those inside, and screening mends that within
  // a Debye length. It costs a voltage of about kT/q times their drift over the thermal velocity.
  // A cell of the width h gets about h²/(h² + (2.5 Debye lengths)²) of 40% of that wrong.
  void add_contact_layers(const Setup &setup, const SolvedLimit &limit, Features &features)
  {
    const Vector &currents = limit.solution.currents;
    const unsigned int main = index_of_largest(currents);
    const NetworkState weights =
        NetworkSolver(limit.equations->finite_volumes()).adjoint(limit.solution, {main, false});
    if (weights.potential.empty() || currents[main] == 0)
      return;
    const Vector by_bias = current_by_bias(setup, limit, weights);
    Vector thermal_currents(currents.size());
    for (const Contact &contact : setup.contacts)
      thermal_currents[contact.terminal] +=
          setup.model.alpha * contact.density * (contact.to - contact.from);
    for (std::size_t k = 0; k < by_bias.size(); ++k)
    {
      const Contact &contact = setup.contacts[k];
      constexpr double allowed = 1e-3;
      if (!contact.is_doped() || contact.is_p_type)
        continue;
      const double error = 0.4 * std::abs(by_bias[k] / currents[main] * currents[contact.terminal] /
                                          thermal_currents[contact.terminal]);
      if (error > allowed)
        features[contact.axis].push_back({setup.plane->ends[contact.axis][contact.side],
                                          2.5 * setup.model.debye_length(contact.density) *
                                              std::sqrt(allowed / (error - allowed))});
    }
  }
}
