#pragma once

#include "general_family/discretization/momentum_space.h"
#include "general_family/discretization/space_mesh.h"

#include <boltzsweep/base/gauss_rule.h>

namespace boltzsweep::general
{
  // The values at the corners of a cell or a face, which has `n_axes`, of the multilinear function
  // that equals `function` at its Gauss points. `function` takes the shares of the widths.
  template <int n_axes, typename Callable>
  std::array<double, 1U << n_axes> project_on_corners(const Callable &function)
  {
    constexpr double offset = 0.28867513459481287; // 1/√12
    std::array<double, 1U << n_axes> values;
    for (unsigned int corner = 0; corner < values.size(); ++corner)
    {
      std::array<double, n_axes> shares = {};
      for (int axis = 0; axis < n_axes; ++axis)
        shares[axis] = 0.5 + ((corner >> axis & 1U) == 0 ? -offset : offset);
      values[corner] = function(shares);
    }
    for (int axis = 0; axis < n_axes; ++axis)
      for (unsigned int rest = 0; rest < values.size() / 2; ++rest)
      {
        double &lower = values[with_bit(rest, axis, 0)];
        double &upper = values[with_bit(rest, axis, 1)];
        const double overshoot = far_share * (upper - lower); // so that a constant stays exact
        lower += overshoot;
        upper -= overshoot;
      }
    return values;
  }

  // The means of `function` over a cell, each weighted with the multilinear function of a corner.
  // They are its projection if the mass matrix is lumped, and do not overshoot.
  template <int dim, typename Callable>
  std::array<double, 1U << dim> means_at_corners(const Callable &function)
  {
    constexpr std::size_t n = std::size(gauss_rule);
    std::array<double, 1U << dim> values = {};
    for (std::size_t k = 0; k < (dim == 1 ? n : n * n); ++k)
    {
      std::array<double, dim> shares;
      double weight = double(values.size());
      for (unsigned int axis = 0; axis < dim; ++axis)
      {
        const auto &point = gauss_rule[axis == 0 ? k % n : k / n];
        shares[axis] = 0.5 * (1 + point.position);
        weight *= point.weight;
      }
      weight *= function(shares);
      for (unsigned int corner = 0; corner < values.size(); ++corner)
        values[corner] += weight * corner_weight(corner, shares);
    }
    return values;
  }

  // The projection on the face of a cell at the `side` of `axis`. `function` takes a PhasePoint.
  template <int dim, typename Element, typename Callable>
  auto project_on_face(const Element &cell, const unsigned int axis, const unsigned int side,
                       const Callable &function)
  {
    return project_on_corners<dim - 1>(
        [&](const std::array<double, dim - 1> &along)
        {
          std::array<double, dim> shares;
          shares[axis] = side;
          if constexpr (dim > 1)
            shares[1 - axis] = along[0];
          return function(cell.point(shares));
        });
  }
}
