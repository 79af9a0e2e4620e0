#pragma once

#include <boltzsweep/discretization/mesh.h>

#include <array>
#include <cstddef>

namespace boltzsweep
{
  /// How f lies in memory, which is how the sweep wants it (doc/kernel.md).
  ///
  /// Each half-space is stored by speed and mirrored, so that its electrons fly toward growing ξ.
  /// The cells of a half column form `n_lanes` blocks of `n_steps` cells, padded with zeros.
  /// The order is half, column, step, coefficient, lane, on every instruction set.
  /// Coefficient c belongs to x basis function c % 2 and v basis function c / 2.
  struct Layout
  {
    static constexpr unsigned int n_lanes = 8;               ///< Blocks in a half column.
    static constexpr double root_two = 1.4142135623730951;   ///< √2.
    static constexpr double root_three = 1.7320508075688772; ///< √3.

    /// The coefficients of a linear function in a stored basis.
    using Stored = std::array<double, 2>;

    /// The layout on `mesh`.
    explicit Layout(const Mesh &mesh)
        : element(mesh.element()),
          n_columns(mesh.n_x()),
          n_speeds(mesh.n_v() / 2),
          n_steps((n_speeds + n_lanes - 1) / n_lanes),
          dv(mesh.dv())
    {
    }

    Element element;        ///< Decides the bases.
    unsigned int n_columns; ///< Cells along x.
    unsigned int n_speeds;  ///< Cells in a half column.
    unsigned int n_steps;   ///< Cells in a block.
    double dv;              ///< The height of a cell.

    /// Coefficients in a cell.
    unsigned int n_coefficients() const { return element == Element::Q1 ? 4 : 3; }

    /// Cells of the mesh.
    std::size_t n_cells() const { return std::size_t(2) * n_speeds * n_columns; }

    /// Numbers in a half column.
    std::size_t column_size() const { return std::size_t(n_steps) * n_coefficients() * n_lanes; }

    /// The row of the mesh that is the cell `speed` of a half, counted from v = 0.
    unsigned int row(const unsigned int half, const unsigned int speed) const
    {
      return half == 0 ? n_speeds + speed : n_speeds - 1 - speed;
    }

    /// Where the first of a cell's `n_values` lies in a half column; the others follow at
    /// distances of `n_lanes`.
    std::size_t offset(const unsigned int speed, const unsigned int n_values) const
    {
      return std::size_t(speed % n_steps) * n_values * n_lanes + speed / n_steps;
    }

    /// To the x basis. Q1's starts with the outflow value and makes the upwind derivative the
    /// product with the complex number (2 + i√2)/h.
    static Stored store_x(const Element element, const Linear &f)
    {
      if (element == Element::P1)
        return {f.mean, f.slope};
      return {f.mean + f.slope, root_two * (2 * f.mean - f.slope)};
    }

    /// From the x basis.
    static Linear load_x(const Element element, const Stored &c)
    {
      if (element == Element::P1)
        return {c[0], c[1]};
      const double mean = c[0] * (1. / 3) + c[1] * (1 / (3 * root_two));
      return {mean, c[0] - mean};
    }

    /// To the v basis. Q1's holds the values at the two Gauss points, where v is diagonal.
    static Stored store_v(const Element element, const Linear &f)
    {
      if (element == Element::P1)
        return {f.mean, f.slope};
      return {f.at(-1 / root_three), f.at(1 / root_three)};
    }

    /// From the v basis.
    static Linear load_v(const Element element, const Stored &c)
    {
      if (element == Element::P1)
        return {c[0], c[1]};
      return {0.5 * (c[0] + c[1]), 0.5 * root_three * (c[1] - c[0])};
    }
  };
}
