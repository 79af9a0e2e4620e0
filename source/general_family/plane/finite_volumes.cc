#include "general_family/plane/finite_volumes.h"

#include "general_family/discretization/corner_projection.h"
#include "general_family/discretization/electrostatics.h"
#include "general_family/discretization/hole_volumes.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>

namespace boltzsweep::general
{
  namespace
  {
    constexpr int no_link = -1;
  }

  FiniteVolumes::FiniteVolumes(const Setup &setup, const SpaceMesh<2> &mesh, VelocityCurves &curves,
                               const VelocityCurves::Accuracy accuracy, const double time)
      : Network(mesh.n_vertices(), setup.terminals.size(),
                setup.model.zeta * setup.model.charge_factor() / setup.model.thermal_potential())
  {
    AssertDimension(mesh.ranks.size(), 1);
    std::vector<PhasePoint> centres;
    for (const auto &cell : mesh.cells)
      centres.emplace_back(cell.centre()).t = time;
    mobilities = mobilities_at(setup, centres, curves, accuracy);

    // Where collisions vanish, a path far longer than the device stands for an infinite one.
    const double longest_path = 1e6 * (mesh.nodes[0].back() - mesh.nodes[0].front());
    std::vector<std::array<int, 2>> last_links(size(), {no_link, no_link});
    for (std::size_t i = 0; i < mesh.cells.size(); ++i)
    {
      mobilities[i].free_path = std::min(mobilities[i].free_path, longest_path);
      if (const auto &cell = mesh.cells[i]; setup.surface_scattering)
        mobilities[i].surface = {setup.surface_scattering(cell.centre()), cell.vertices,
                                 cell.widths[1]};
      add_links(links_in(mesh.cells[i], 1, setup.model.alpha, mobilities[i]), last_links);
    }
    add_donors(setup, mesh);
    for (const auto &cell : mesh.oxide_cells)
      add_links(links_in(cell, setup.plane->oxide_permittivity, setup.model.alpha, {}), last_links);

    for (std::size_t vertex = 0; vertex < size(); ++vertex)
    {
      has_free_potential[vertex] = mesh.is_free(vertex);
      has_free_density[vertex] = volumes[vertex] > 0;
    }
    add_ports(setup, mesh, accuracy);
    holes = hole_network(setup, mesh);
    density_gradient = setup.density_gradient;
    add_interface(setup, mesh);
  }

  // A single row of cells has no depth in which the electrons could lie.
  void FiniteVolumes::add_interface(const Setup &setup, const SpaceMesh<2> &mesh)
  {
    const auto n_rows = static_cast<unsigned int>(mesh.nodes[1].size() - 1);
    for (const unsigned int side : {0, 1})
      for (unsigned int column = 0; column < mesh.nodes[0].size() && n_rows > 1; ++column)
        if (const unsigned int row = mesh.n_lower_oxide_layers + side * n_rows;
            setup.plane->oxide_thicknesses[side] > 0 && mesh.is_free(mesh.vertex_at({column, row})))
          interface.push_back(
              {mesh.vertex_at({column, row}), mesh.vertex_at({column, row + 1 - 2 * side})});
  }

  auto FiniteVolumes::links_in(const SpaceMesh<2>::Element &element, const double permittivity,
                               const double alpha, const Mobility &mobility) -> std::array<Link, 4>
  {
    std::array<Link, 4> shares;
    for (const unsigned int axis : {0, 1})
      for (const unsigned int edge : {0, 1})
      {
        const double shape = 0.5 * element.widths[1 - axis] / element.widths[axis];
        shares[2 * axis + edge] = {element.vertices[with_bit(edge, axis, 0)],
                                   element.vertices[with_bit(edge, axis, 1)],
                                   axis,
                                   element.widths[axis],
                                   shape * permittivity,
                                   shape * alpha * mobility.free_path,
                                   mobility};
      }
    return shares;
  }

  // `last_links` has the latest link that starts at each vertex, by axis.
  void FiniteVolumes::add_links(const std::array<Link, 4> &shares,
                                std::vector<std::array<int, 2>> &last_links)
  {
    for (const Link &share : shares)
    {
      if (share.from == share.to) // a periodic axis has only one cell
        continue;
      int &last = last_links[share.from][share.axis];
      if (last == no_link || links[last].mobility.free_path != share.mobility.free_path ||
          links[last].mobility.curve != share.mobility.curve || share.mobility.surface)
      {
        last = int(links.size());
        links.push_back(share);
      }
      else
      {
        links[last].capacitance += share.capacitance;
        links[last].conductance += share.conductance;
      }
      for (const unsigned int vertex : {share.from, share.to})
        capacitances[vertex] += share.capacitance;
    }
  }

  // The kinetic solver has the same charges, so an equilibrium of one is that of the other.
  void FiniteVolumes::add_donors(const Setup &setup, const SpaceMesh<2> &mesh)
  {
    element_donors = fixed_loads(setup, mesh);
    for (std::size_t i = 0; i < mesh.cells.size(); ++i)
    {
      const auto &cell = mesh.cells[i];
      const auto doping = means_at_corners<2>(
          [&](const auto &shares) { return setup.model.doping.at(cell.point(shares)); });
      for (unsigned int corner = 0; corner < 4; ++corner)
      {
        volumes[cell.vertices[corner]] += cell.volume / 4;
        element_donors[4 * i + corner] += cell.volume / 4 * doping[corner];
      }
    }
    for (std::size_t k = 0; k < element_donors.size(); ++k)
      donors[mesh.element(k / 4).vertices[k % 4]] += element_donors[k] /= setup.model.zeta;
  }

  void FiniteVolumes::add_ports(const Setup &setup, const SpaceMesh<2> &mesh,
                                const VelocityCurves::Accuracy accuracy)
  {
    Vector faces(size());
    for (const auto &face : mesh.contact_faces)
    {
      const auto &cell = mesh.cells[face.cell];
      for (unsigned int corner = 0; corner < 4; ++corner)
        if ((corner >> face.axis & 1U) == face.side)
          faces[cell.vertices[corner]] += 0.5 * cell.widths[1 - face.axis];
    }
    for (const auto &fixed : mesh.fixed_vertices)
    {
      const Contact &contact = setup.contacts[fixed.contact];
      Port &port = ports.emplace_back(Port{fixed.vertex, fixed.contact, contact.terminal, 0, 0,
                                           faces[fixed.vertex], fixed.x, fixed.y});
      if (contact.is_gate())
        continue;
      port.density =
          std::max(contact.density * contact.density_factor.at({fixed.x, fixed.y}), least_density);
      port.exchange = port.face * exchange_velocity(setup, fixed.contact, accuracy).value_or(0);
      has_free_density[fixed.vertex] = port.exchange > 0;
    }
  }
}
