#include "general_family/transport/plane_coefficients.h"

#include "base/parallel.h"

namespace boltzsweep::general
{
  MomentumCoefficients::MomentumCoefficients(const Problem<2> &problem)
  {
    const MomentumSpace<2> &momenta = problem.momenta;
    const std::size_t n = 2 * std::size_t(momenta.n_cells());
    for (std::size_t first = 0; first < momenta.size(); first += n * n)
      for (std::size_t j = 0; j < n / 2; ++j)
        for (std::size_t i = 0; i < n / 2; ++i)
          for (const std::size_t row : {j, n - 1 - j})
            for (const std::size_t column : {i, n - 1 - i})
              in_fours.push_back(first + row * n + column);

    for (const std::size_t point : in_fours)
    {
      kernels::PointSource &source = sources.emplace_back();
      kernels::PointWeights &weight = weights.emplace_back();
      weight.density = momenta.weights[point];
      inverse_masses.push_back(1 / momenta.band.mass(momenta.energies[point]));
      maxwellian_flux += weight.density * momenta.drifting[0][point];
      for (const unsigned int axis : {0, 1})
      {
        source.speeds[axis] = momenta.speeds[axis][point];
        source.drifting[axis] = momenta.drifting[axis][point];
        weight.fluxes[axis] = weight.density * momenta.speeds[axis][point];
      }
      for (const Drift drift : {rising, falling})
        source.balance[drift] = momenta.balance[1][drift][point];
      if (problem.n_groups() > 0)
      {
        const Hats &hats = problem.lattice.hats[point];
        source.hat = hats.first;
        weight.hat =
            hats.first + (hats.first + 2 == problem.n_groups() && hats.share(0) == 0 ? 1 : 0);
        source.hat_share = hats.second_share;
        for (const unsigned int k : {0, 1})
          weight.hats[k] = weight.density * hats.share(k);
      }
    }
    for (std::size_t cell = 0; cell < momenta.n_cells(); ++cell)
      couplings.push_back(2 / (momenta.nodes[cell + 1] - momenta.nodes[cell]));
  }

  std::vector<std::array<CellCoefficients, 2>> cell_coefficients(const Problem<2> &problem,
                                                                 const Parts<const double> &given)
  {
    std::vector<std::array<CellCoefficients, 2>> cells(problem.n_cells());
    for_each_index(cells.size(),
                   [&](const std::size_t cell)
                   {
                     const auto &geometry = problem.space.cells[cell];
                     const double *density = given.density + 4 * cell;
                     for (const unsigned int axis : {0, 1})
                     {
                       auto &[inverse_width, field, drift, fitted] = cells[cell][axis];
                       inverse_width = 1 / geometry.widths[axis];
                       field = problem.field(given.potential, cell, axis);
                       if (problem.setup.is_device)
                         fitted = {geometry, axis, at_corners(geometry, given.potential)};
                       for (unsigned int corner = 0; corner < 4; ++corner)
                         drift[corner] = field * density[corner] + fitted.at(corner, density);
                     }
                   });
    return cells;
  }
}
