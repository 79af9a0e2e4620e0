#include "general_family/results/plane_electrons.h"

#include "general_family/discretization/gather_cells.h"
#include "general_family/discretization/hats.h"

namespace boltzsweep::general
{
  namespace
  {
    // Undershoots alternate with overshoots, whose f is positive but means no more.
    void clear_among_undershoots(const Problem<2> &problem, std::vector<Moments<2>> &moments)
    {
      Vector own;
      for (const Moments<2> &sums : moments)
        own.push_back(sums.density);
      const Vector density = gather_cells(problem.space, own.data(), 1);
      const Box<2> whole = {{}, problem.space.partition.n_cells};
      for (std::size_t cell = 0; cell < own.size(); ++cell)
        for (const int up : {-1, 0, 1})
          for (const int right : {-1, 0, 1})
          {
            const auto [column, row] = problem.space.cells[cell].position;
            const SpaceMesh<2>::Position beside = {column + right, row + up};
            if (whole.contains(beside) && own[cell] < -density[whole.index_of(beside)])
              moments[cell] = {};
          }
    }
  }

  PlaneElectrons::PlaneElectrons(const Problem<2> &problem, System<2> &system, const State &state)
      : moments(problem.n_cells())
  {
    const SpaceMesh<2> &space = problem.space;
    const Box<2> own = space.partition.box_of(space.ranks.rank());
    std::multimap<std::size_t, std::size_t> probes_by_cell;
    for (const auto &[x, y] : problem.setup.plane->probes)
    {
      const SpaceMesh<2>::Position position = {unsigned(interval_of(space.nodes[0], x)),
                                               unsigned(interval_of(space.nodes[1], y))};
      at_probes.emplace_back();
      if (!own.contains(position))
        continue;
      at_probes.back().emplace(problem.momenta);
      probes_by_cell.emplace(own.index_of(position), at_probes.size() - 1);
    }

    // The quadrants are added up afterwards, so that the threads' order leaves no trace.
    std::vector<std::array<Moments<2>, Problem<2>::n_quadrants>> parts(problem.n_cells());
    visit_means(system, state,
                [&](const std::size_t cell, const unsigned int quadrant, const double *f,
                    const std::size_t stride)
                {
                  parts[cell][quadrant].add(problem.momenta, quadrant, f, stride);
                  for (auto [probe, end] = probes_by_cell.equal_range(cell); probe != end; ++probe)
                    at_probes[probe->second]->add(quadrant, f, stride, 1);
                });
    for (std::size_t cell = 0; cell < parts.size(); ++cell)
      for (const Moments<2> &part : parts[cell])
        moments[cell] += part;
    clear_among_undershoots(problem, moments);
  }
}
