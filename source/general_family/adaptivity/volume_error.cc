#include "general_family/adaptivity/volume_error.h"

#include "general_family/discretization/hole_volumes.h"
#include "general_family/discretization/momentum_space.h"
#include "meshing/nodes.h"

namespace boltzsweep::general
{
  namespace
  {
    // Call add(element, its share of the goal), which NetworkSolver::adjoint() defines.
    template <typename Add>
    void for_each_share(const Setup &setup, const PlaneDriftDiffusion &equations,
                        const NetworkState &state, const Goal &goal, const NetworkState &weights,
                        const Add &add)
    {
      const SpaceMesh<2> &mesh = equations.mesh();
      const FiniteVolumes &volumes = equations.finite_volumes();
      const auto of_links = [&](const SpaceMesh<2>::Element &element, const double permittivity,
                                const Mobility &mobility)
      {
        double sum = 0;
        for (const auto &link :
             FiniteVolumes::links_in(element, permittivity, setup.model.alpha, mobility))
        {
          const auto rise = [&](const Vector &values)
          { return values[link.to] - values[link.from]; };
          sum += link.capacitance * rise(state.potential) * rise(weights.potential) +
                 FiniteVolumes::flow(link, state).flux * rise(weights.density);
        }
        return sum;
      };

      const auto of_holes = [&](const SpaceMesh<2>::Element &cell)
      {
        double sum = 0;
        for (const HoleNetwork::Link &link : hole_links<2>(setup, cell))
          sum += link.conductance * link.flow(state.potential, state.holes).flux *
                 (weights.holes[link.to] - weights.holes[link.from]);
        for (const unsigned int v : cell.vertices)
          sum -= cell.volume / 4 *
                 (weights.potential[v] * volumes.screening * state.holes[v] +
                  (weights.density[v] + weights.holes[v]) *
                      setup.holes->recombination.at(state.density[v], state.holes[v]).value);
        return sum;
      };

      for (std::size_t i = 0; i < mesh.n_elements(); ++i)
      {
        const auto &element = mesh.element(i);
        const bool is_oxide = i >= mesh.cells.size();
        double sum = is_oxide ? of_links(element, setup.plane->oxide_permittivity, {})
                              : of_links(element, 1, volumes.mobilities[i]);
        for (unsigned int corner = 0; corner < 4; ++corner)
        {
          const unsigned int vertex = element.vertices[corner];
          const double electrons = is_oxide ? 0 : element.volume / 4 * state.density[vertex];
          sum += weights.potential[vertex] * volumes.screening *
                 (electrons - volumes.element_donors[4 * i + corner]);
        }
        add(element, sum + (setup.holes && !is_oxide ? of_holes(element) : 0));
      }

      std::vector<const FiniteVolumes::Port *> ports(volumes.size());
      for (const FiniteVolumes::Port &port : volumes.ports)
        ports[port.vertex] = &port;
      for (const auto &[i, axis, side, contact] : mesh.contact_faces)
        for (const unsigned int end : {0, 1})
        {
          const auto &cell = mesh.cells[i];
          const FiniteVolumes::Port &port = *ports[cell.vertices[with_bit(end, axis, side)]];
          const double outside = !goal.is_charge && port.terminal == goal.terminal ? 1 : 0;
          add(cell, port.exchange * (0.5 * cell.widths[1 - axis] / port.face) *
                        (state.density[port.vertex] - port.density) *
                        (outside - weights.density[port.vertex]));
        }
    }
  }

  // The fine solution is put into both meshes' equations, with the same weights.
  Vector error_by_layer(const Setup &setup, const SolvedLimit &coarse, const SolvedLimit &fine,
                        const Goal &goal, const NetworkState &weights, const unsigned int axis)
  {
    const Vector &nodes = coarse.equations->mesh().nodes[axis];
    Vector errors(nodes.size() - 1);
    double of_oxides = 0;
    const auto collector = [&](const double sign)
    {
      return [&, sign](const SpaceMesh<2>::Element &element, const double share)
      {
        const double place = element.lower[axis] + 0.5 * element.widths[axis];
        const bool is_inside = place > nodes.front() && place < nodes.back();
        (is_inside ? errors[interval_of(nodes, place)] : of_oxides) += sign * share;
      };
    };
    for_each_share(setup, *coarse.equations,
                   coarse.equations->transferred(*fine.equations, fine.solution), goal, weights,
                   collector(1));
    NetworkState fine_weights = weights;
    for (Vector *part : {&fine_weights.potential, &fine_weights.density, &fine_weights.holes})
      if (!part->empty())
        *part = coarse.equations->at_vertices(fine.equations->mesh(), *part);
    for_each_share(setup, *fine.equations, fine.solution, goal, fine_weights, collector(-1));
    for (double &error : errors)
      error += of_oxides / double(errors.size());
    return errors;
  }

  Vector current_by_bias(const Setup &setup, const SolvedLimit &limit, const NetworkState &weights)
  {
    const FiniteVolumes &volumes = limit.equations->finite_volumes();
    Vector by_potential = volumes.field_outflows(weights.potential);
    for (const FiniteVolumes::Link &link : volumes.links)
    {
      const auto flow = FiniteVolumes::flow(link, limit.solution);
      const double by_rise = (flow.by_rise + flow.by_saturation) *
                             (weights.density[link.to] - weights.density[link.from]);
      by_potential[link.to] += by_rise;
      by_potential[link.from] -= by_rise;
    }
    for (std::size_t k = 0; volumes.holes && k < volumes.holes->links.size(); ++k)
    {
      const HoleNetwork::Link &link = volumes.holes->links[k];
      const double by_rise = link.conductance *
                             link.flow(limit.solution.potential, limit.solution.holes).by_rise *
                             (weights.holes[link.to] - weights.holes[link.from]);
      by_potential[link.to] -= by_rise;
      by_potential[link.from] += by_rise;
    }
    Vector sums(setup.contacts.size());
    for (const FiniteVolumes::Port &port : volumes.ports)
      sums[port.contact] += by_potential[port.vertex];
    return sums;
  }
}
