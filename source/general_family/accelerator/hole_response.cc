#include "general_family/accelerator/hole_response.h"

#include "general_family/discretization/hole_volumes.h"
#include "general_family/iteration/scales.h"

namespace boltzsweep::general
{
  template <int dim>
  HoleResponse<dim>::HoleResponse(const Problem<dim> &problem, const double *density,
                                  Vector given_potential, Vector given_holes, const double shift)
      : problem(problem),
        electrons(problem.at_vertices(density)),
        potential(std::move(given_potential)),
        holes(std::move(given_holes)),
        rate(shift * problem.setup.model.alpha)
  {
    const HoleNetwork &network = *problem.holes;
    if (rate == 0 && network.is_quiet(potential, holes, problem.electrostatics.screening))
      return;
    for (const auto &cell : problem.space.cells) // here, since no two threads may share a formula
      links.push_back(hole_links<dim>(problem.setup, cell));
    row_scales = network.hopping_rates(potential);
    for (unsigned int v = 0; v < network.size(); ++v)
      row_scales[v] =
          network.is_free[v] ? 1 / ((row_scales[v] + rate * network.volumes[v]) * size_at(v)) : 0;
    if (rate == 0) // HoleStep holds these
      for (const unsigned int vertex : network.wells(holes))
        row_scales[vertex] = 0;
  }

  template <int dim>
  double HoleResponse<dim>::size_at(const unsigned int vertex) const
  {
    constexpr double least = 1e-100;
    return problem.holes->is_free[vertex] ? std::max(std::abs(holes[vertex]), least) : 0;
  }

  template <int dim>
  auto HoleResponse<dim>::in(const std::size_t number) const -> Cell
  {
    const auto &geometry = problem.space.cells[number];
    const double volume = geometry.volume / n_corners, alpha = problem.setup.model.alpha;
    Cell cell;
    Block by_lack = Block::Zero();
    cell.by_potential.setZero();
    for (unsigned int a = 0; a < n_corners; ++a)
    {
      const unsigned int v = geometry.vertices[a];
      const Recombination::Rate recombined =
          problem.holes->recombination.at(electrons[v], holes[v]);
      cell.holes[a] = size_at(v);
      cell.sink_by_density[a] = recombined.by_electrons / alpha;
      cell.sink_by_lack[a] = recombined.by_holes * cell.holes[a] / alpha;
      cell.by_density[a] = volume * recombined.by_electrons;
      by_lack(a, a) = volume * (rate + recombined.by_holes) * cell.holes[a];
    }
    if (!has_levels())
      return cell;

    const auto corner_of = [&](const unsigned int vertex)
    {
      return std::find(geometry.vertices.begin(), geometry.vertices.end(), vertex) -
             geometry.vertices.begin();
    };
    for (const HoleNetwork::Link &link : links[number])
    {
      const ScharfetterGummel flow = link.flow(potential, holes);
      const ByCorner from = ByCorner::Unit(corner_of(link.from)),
                     to = ByCorner::Unit(corner_of(link.to));
      const ByCorner leaving = link.conductance * (from - to);
      by_lack +=
          leaving * (flow.forward * from - flow.backward * to).cwiseProduct(cell.holes).transpose();
      cell.by_potential += flow.by_rise * leaving * (from - to).transpose();
    }
    ByCorner scales;
    for (unsigned int a = 0; a < n_corners; ++a)
      scales[a] = row_scales[geometry.vertices[a]];
    cell.by_density = scales.cwiseProduct(cell.by_density);
    cell.by_potential = scales.asDiagonal() * (cell.by_potential - by_lack);
    cell.by_level =
        scales.asDiagonal() * by_lack + HoleNetwork::tether / n_corners * Block::Identity();
    return cell;
  }

  template <int dim>
  double HoleResponse<dim>::distance_to(const Vector &now) const
  {
    const double passive = passive_density(problem, 0);
    double change = 0;
    for (std::size_t v = 0; v < holes.size(); ++v)
      change = std::max(change, std::abs(now[v] - holes[v]) / (std::abs(holes[v]) + passive));
    return change;
  }

  // Where the holes have since become far fewer, the linear change would take more than there are.
  template <int dim>
  void HoleResponse<dim>::correct(const Vector &of_potential, const Vector &levels,
                                  Vector &corrected) const
  {
    for (unsigned int v = 0; v < holes.size(); ++v)
    {
      const double change = size_at(v) * ((levels.empty() ? 0 : levels[v]) - of_potential[v]);
      corrected[v] += rate > 0 ? change : std::clamp(change, -0.5 * corrected[v], corrected[v]);
    }
  }

  template class HoleResponse<1>;
  template class HoleResponse<2>;
}
