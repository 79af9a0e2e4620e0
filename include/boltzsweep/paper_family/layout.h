#pragma once

#include <boltzsweep/paper_family/mesh.h>

#include <array>
#include <cstddef>

namespace boltzsweep
{
  /// The arrangement of f in memory, which is chosen to suit the sweep (doc/kernel.md).
  ///
  /// The half-spaces v > 0 and v < 0 are stored one after the other, each by growing speed. The
  /// second is mirrored in x, so that in both the electrons fly toward a growing cell coordinate ξ.
  /// The cells of half a column are cut into `n_lanes` blocks of `n_steps` cells, padded with
  /// zeros. Each block is handled by one lane, that is, one entry of a vector register.
  ///
  /// From the slowest index to the fastest, the order is half-space, column, step within the block,
  /// coefficient and lane. It is the same on every instruction set. Coefficient c belongs to the
  /// basis function c % 2 along x and c / 2 along v.
  struct Layout
  {
    static constexpr unsigned int n_lanes = 8;               ///< The blocks in half a column.
    static constexpr double root_two = 1.4142135623730951;   ///< The square root of two.
    static constexpr double root_three = 1.7320508075688772; ///< The square root of three.

    /// The two coefficients of a linear function, in the basis of store_x() or store_v().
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

    Element element;        ///< The element, which decides the stored bases.
    unsigned int n_columns; ///< The number of cells along x.
    unsigned int n_speeds;  ///< The number of cells in half a column.
    unsigned int n_steps;   ///< The number of cells in a block.
    double dv;              ///< The extent of a cell along v.

    /// The number of coefficients in a cell.
    unsigned int n_coefficients() const { return element == Element::Q1 ? 4 : 3; }

    /// The number of cells of the mesh, without padding.
    std::size_t n_cells() const { return std::size_t(2) * n_speeds * n_columns; }

    /// The number of values that are stored for half a column, padding included.
    std::size_t column_size() const { return std::size_t(n_steps) * n_coefficients() * n_lanes; }

    /// The row of the mesh that holds the cell number `speed` of a half-space, counted from v = 0.
    unsigned int row(const unsigned int half, const unsigned int speed) const
    {
      return half == 0 ? n_speeds + speed : n_speeds - 1 - speed;
    }

    /// The place within half a column of the first value of the cell number `speed`, if each cell
    /// has `n_values` values. The cell's other values follow at distances of `n_lanes`.
    std::size_t offset(const unsigned int speed, const unsigned int n_values) const
    {
      return std::size_t(speed % n_steps) * n_values * n_lanes + speed / n_steps;
    }

    /// Convert a function of x to the stored basis. For Q1, the first coefficient is the value at
    /// the outflow face. The second is chosen so that the upwind derivative becomes the product
    /// with the complex number (2 + i√2)/h, where h is the width of the cell.
    static Stored store_x(const Element element, const Linear &f)
    {
      if (element == Element::P1)
        return {f.mean, f.slope};
      return {f.mean + f.slope, root_two * (2 * f.mean - f.slope)};
    }

    /// The inverse of store_x().
    static Linear load_x(const Element element, const Stored &c)
    {
      if (element == Element::P1)
        return {c[0], c[1]};
      const double mean = c[0] * (1. / 3) + c[1] * (1 / (3 * root_two));
      return {mean, c[0] - mean};
    }

    /// Convert a function of v to the stored basis. For Q1, the coefficients are the values at the
    /// two Gauss points, so that multiplying by v does not mix them.
    static Stored store_v(const Element element, const Linear &f)
    {
      if (element == Element::P1)
        return {f.mean, f.slope};
      return {f.at(-1 / root_three), f.at(1 / root_three)};
    }

    /// The inverse of store_v().
    static Linear load_v(const Element element, const Stored &c)
    {
      if (element == Element::P1)
        return {c[0], c[1]};
      return {0.5 * (c[0] + c[1]), 0.5 * root_three * (c[1] - c[0])};
    }
  };
}
