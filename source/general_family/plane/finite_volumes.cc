#include "general_family/plane/finite_volumes.h"

#include "drift_diffusion/scharfetter_gummel.h"
#include "general_family/discretization/corner_projection.h"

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
      : n_terminals(setup.terminals.size()),
        screening(setup.model.zeta * setup.model.charge_factor() / setup.model.thermal_potential()),
        volumes(mesh.n_vertices()),
        donors(volumes),
        capacitances(volumes)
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
      add_links(links_in(mesh.cells[i], 1, setup.model.alpha, mobilities[i]), last_links);
      add_donors(setup.model, mesh.cells[i]);
    }
    for (const auto &cell : mesh.oxide_cells)
      add_links(links_in(cell, setup.plane->oxide_permittivity, setup.model.alpha, {}), last_links);

    for (std::size_t vertex = 0; vertex < size(); ++vertex)
    {
      has_free_potential.push_back(mesh.is_free(vertex));
      has_free_density.push_back(volumes[vertex] > 0);
    }
    add_ports(setup, mesh, accuracy);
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
          links[last].mobility.curve != share.mobility.curve)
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
  void FiniteVolumes::add_donors(const Model &model, const SpaceMesh<2>::Cell &cell)
  {
    doping.push_back(means_at_corners<2>(
        [&](const auto &shares) { return model.doping.at(cell.point(shares)) / model.zeta; }));
    for (unsigned int corner = 0; corner < 4; ++corner)
    {
      volumes[cell.vertices[corner]] += cell.volume / 4;
      donors[cell.vertices[corner]] += cell.volume / 4 * doping.back()[corner];
    }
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
      const Setup::Contact &contact = setup.contacts[fixed.contact];
      Port &port = ports.emplace_back(Port{fixed, contact.terminal, 0, 0, faces[fixed.vertex]});
      if (contact.type == ContactType::gate)
        continue;
      port.density =
          std::max(contact.density * contact.density_factor.at({fixed.x, fixed.y}), least_density);
      port.exchange = port.face * exchange_velocity(setup, fixed.contact, accuracy).value_or(0);
      has_free_density[fixed.vertex] = port.exchange > 0;
    }
  }

  // The mobility answers the field along the link. So the field that confines a channel does not
  // slow the current along it, and an equilibrium stays one.
  FiniteVolumes::Flow FiniteVolumes::flow(const Link &link, const Vector &potential,
                                          const Vector &density)
  {
    const double rise = potential[link.to] - potential[link.from];
    const ScharfetterGummel unit(rise, density[link.from], density[link.to]);
    const auto [share, slope] = link.mobility.share(std::abs(rise) / link.length);
    const double conductance = link.conductance * share;
    return {conductance * unit.flux, conductance * unit.forward, conductance * unit.backward,
            conductance * unit.by_rise,
            link.conductance * unit.flux * slope / std::copysign(link.length, rise)};
  }

  Vector FiniteVolumes::field_outflows(const Vector &potential) const
  {
    Vector sums(size());
    for (const Link &link : links)
    {
      const double flux = link.capacitance * (potential[link.from] - potential[link.to]);
      sums[link.from] += flux;
      sums[link.to] -= flux;
    }
    return sums;
  }

  Vector FiniteVolumes::excess_charges(const Vector &potential, const Vector &density) const
  {
    Vector charges = field_outflows(potential);
    for (std::size_t vertex = 0; vertex < size(); ++vertex)
      charges[vertex] += screening * (volumes[vertex] * density[vertex] - donors[vertex]);
    return charges;
  }

  Vector FiniteVolumes::neutral_density() const
  {
    Vector density(size());
    for (std::size_t vertex = 0; vertex < size(); ++vertex)
      if (volumes[vertex] > 0)
        density[vertex] = donors[vertex] / volumes[vertex];
    for (const Port &port : ports)
      if (!has_free_density[port.vertex])
        density[port.vertex] = port.density;
    const double least =
        std::max(1e-12 * *std::max_element(density.begin(), density.end()), least_density);
    for (std::size_t vertex = 0; vertex < size(); ++vertex)
      if (has_free_density[vertex])
        density[vertex] = std::max(density[vertex], least);
    return density;
  }
}
