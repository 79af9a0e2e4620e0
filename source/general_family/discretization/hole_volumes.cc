#include "general_family/discretization/hole_volumes.h"

#include "general_family/discretization/corner_projection.h"

#include <numeric>

namespace boltzsweep::general
{
  namespace
  {
    template <int dim>
    void add_hole_cell(const Setup &setup, const typename SpaceMesh<dim>::Element &cell,
                       HoleNetwork &network)
    {
      const auto doping = means_at_corners<dim>(
          [&](const auto &shares) { return setup.model.doping.at(cell.point(shares)); });
      const double share = cell.volume / doping.size();
      for (unsigned int corner = 0; corner < doping.size(); ++corner)
      {
        const unsigned int vertex = cell.vertices[corner];
        network.volumes[vertex] += share;
        network.doping[vertex] += share * doping[corner];
        for (const double width : cell.widths)
          network.squared_sizes[vertex] += 2 * share / (width * width);
      }
      for (const HoleNetwork::Link &link : hole_links<dim>(setup, cell))
        network.links.push_back(link);
    }

    // The two cells beside an edge have each given it a link.
    void merge_shares(std::vector<HoleNetwork::Link> &links)
    {
      std::sort(links.begin(), links.end(),
                [](const auto &a, const auto &b) {
                  return std::tie(a.from, a.to, a.conductance) <
                         std::tie(b.from, b.to, b.conductance);
                });
      std::vector<HoleNetwork::Link> merged;
      for (const HoleNetwork::Link &link : links)
        if (!merged.empty() && merged.back().from == link.from && merged.back().to == link.to)
          merged.back().conductance += link.conductance;
        else
          merged.push_back(link);
      links = std::move(merged);
    }

    // The vertices are numbered along x first, and those of the semiconductor start at `first`.
    template <int dim>
    std::shared_ptr<const HoleNetwork>
    make_hole_network(const Setup &setup, const std::array<Vector, dim> &nodes,
                      const unsigned int first, const std::size_t size,
                      const std::vector<typename SpaceMesh<dim>::FixedVertex> &fixed_vertices)
    {
      if (!setup.holes)
        return nullptr;
      const auto network = std::make_shared<HoleNetwork>();
      network->recombination = setup.holes->recombination;
      network->n_terminals = setup.terminals.size();
      network->extent =
          std::min(nodes[0].back() - nodes[0].front(), nodes.back().back() - nodes.back().front());
      network->volumes = network->doping = network->squared_sizes = Vector(size);
      const auto n_columns = static_cast<unsigned int>(nodes[0].size());
      const auto n_rows = static_cast<unsigned int>(dim > 1 ? nodes.back().size() : 1);
      for (unsigned int row = 0; row < std::max(n_rows - 1, 1U); ++row)
        for (unsigned int column = 0; column + 1 < n_columns; ++column)
        {
          typename SpaceMesh<dim>::Element cell = {};
          cell.volume = 1;
          for (unsigned int axis = 0; axis < dim; ++axis)
          {
            const unsigned int k = axis == 0 ? column : row;
            cell.lower[axis] = nodes[axis][k];
            cell.volume *= cell.widths[axis] = nodes[axis][k + 1] - nodes[axis][k];
          }
          for (unsigned int corner = 0; corner < cell.vertices.size(); ++corner)
            cell.vertices[corner] = first + (row + corner / 2) * n_columns + column + corner % 2;
          add_hole_cell<dim>(setup, cell, *network);
        }
      merge_shares(network->links);

      network->order.resize(size);
      std::iota(network->order.begin(), network->order.end(), 0);
      network->is_free.resize(size);
      for (unsigned int k = 0; k < n_rows * n_columns; ++k)
      {
        const unsigned int vertex = first + k;
        network->is_free[vertex] = true;
        network->doping[vertex] /= network->volumes[vertex];
        network->squared_sizes[vertex] = network->volumes[vertex] / network->squared_sizes[vertex];
        if (n_rows < n_columns) // the band is narrower by columns
          network->order[vertex] = first + k % n_columns * n_rows + k / n_columns;
      }

      // A contact is in equilibrium, and so is the rim of a metal.
      const double intrinsic = network->recombination.intrinsic_density;
      for (const auto &[vertex, number, x, y] : fixed_vertices)
        if (const Contact &contact = setup.contacts[number]; !contact.is_gate())
        {
          const double electrons = contact.density * contact.density_factor.at({x, y});
          network->ports.push_back({vertex, contact.terminal, intrinsic * (intrinsic / electrons)});
          network->is_free[vertex] = false;
        }
      return network;
    }
  }

  template <int dim>
  std::vector<HoleNetwork::Link> hole_links(const Setup &setup,
                                            const typename SpaceMesh<dim>::Element &cell)
  {
    constexpr unsigned int n_edges = SpaceMesh<dim>::n_corners / 2; // along each axis
    const double diffusivity = setup.holes->diffusivity.at(cell.centre());
    std::vector<HoleNetwork::Link> links;
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (unsigned int edge = 0; edge < n_edges; ++edge)
        links.push_back({cell.vertices[with_bit(edge, axis, 0)],
                         cell.vertices[with_bit(edge, axis, 1)],
                         diffusivity * cell.volume / (n_edges * std::pow(cell.widths[axis], 2))});
    return links;
  }

  template <int dim>
  std::shared_ptr<const HoleNetwork> hole_network(const Setup &setup, const SpaceMesh<dim> &space)
  {
    return make_hole_network<dim>(setup, space.nodes,
                                  space.n_lower_oxide_layers * space.nodes[0].size(),
                                  space.n_vertices(), space.fixed_vertices);
  }

  std::shared_ptr<const HoleNetwork> hole_network(const Setup &setup, const Vector &nodes)
  {
    return make_hole_network<1>(
        setup, {nodes}, 0, nodes.size(),
        {{0, 0, nodes.front(), 0},
         {static_cast<unsigned int>(nodes.size() - 1), 1, nodes.back(), 0}});
  }

  template std::shared_ptr<const HoleNetwork> hole_network(const Setup &, const SpaceMesh<1> &);
  template std::shared_ptr<const HoleNetwork> hole_network(const Setup &, const SpaceMesh<2> &);
  template std::vector<HoleNetwork::Link> hole_links<1>(const Setup &,
                                                        const SpaceMesh<1>::Element &);
  template std::vector<HoleNetwork::Link> hole_links<2>(const Setup &,
                                                        const SpaceMesh<2>::Element &);
}
