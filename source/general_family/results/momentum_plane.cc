#include "general_family/results/momentum_plane.h"

#include <deal.II/base/exceptions.h>

namespace boltzsweep::general
{
  namespace
  {
    // The weights of a cell's two Gauss points in the value of a linear function, at this share of
    // the cell's width.
    std::array<double, 2> gauss_point_weights(const double share)
    {
      const double of_second = far_share + share * (near_share - far_share);
      return {1 - of_second, of_second};
    }
  }

  MomentumPlane::MomentumPlane(const MomentumSpace<2> &momenta)
      : values(MomentumSpace<2>::n_quadrants * momenta.stride(1) * momenta.stride(1)),
        momenta(momenta)
  {
  }

  void MomentumPlane::add(const unsigned int quadrant, const double *f, const std::size_t stride,
                          const double factor)
  {
    const std::size_t per_slice = values.size() / MomentumSpace<2>::n_quadrants;
    const double first_area = std::pow(0.5 * momenta.nodes[1], 2);
    for (std::size_t first = 0; first < momenta.size(); first += per_slice)
    {
      const double weight = factor * momenta.weights[first] / first_area;
      for (std::size_t point = 0; point < per_slice; ++point)
        values[quadrant * per_slice + point] += weight * f[(first + point) * stride];
    }
  }

  double MomentumPlane::in_cell(const std::array<std::size_t, 2> &cell,
                                const std::array<double, 2> &shares) const
  {
    const std::size_t n_cells = momenta.n_cells();
    std::size_t first = 0;
    std::array<std::array<double, 2>, 2> weights;
    for (const unsigned int axis : {0, 1})
    {
      AssertIndexRange(cell[axis], 2 * n_cells);
      const bool is_backward = cell[axis] < n_cells;
      first += is_backward ? (values.size() / MomentumSpace<2>::n_quadrants << axis) +
                                 2 * (n_cells - 1 - cell[axis]) * momenta.stride(axis)
                           : 2 * (cell[axis] - n_cells) * momenta.stride(axis);
      weights[axis] = gauss_point_weights(is_backward ? 1 - shares[axis] : shares[axis]);
    }
    double sum = 0;
    for (const unsigned int j : {0, 1})
      for (const unsigned int i : {0, 1})
        sum += weights[0][i] * weights[1][j] * values[first + i + j * momenta.stride(1)];
    return sum;
  }
}
