#pragma once

#include <boltzsweep/base/aligned_array.h>
#include <boltzsweep/paper_family/layout.h>

#include <array>
#include <functional>

namespace boltzsweep
{
  /// A bilinear function level(ξ) + η tilt(ξ) on a cell, where ξ runs from -1 to 1 along x, and η
  /// along v. With the element P1, the tilt is constant.
  struct Bilinear
  {
    Linear level; ///< The average over v.
    Linear tilt;  ///< Half the rise along v.

    /// The function of ξ at a given η.
    Linear at(const double eta) const { return level + eta * tilt; }
  };

  /// A function of x for each half-space: first for v > 0, and then for v < 0.
  using HalfProfiles = std::array<Profile, 2>;

  /// A function of v that is linear in each cell, stored for the vectorised kernels. Its numbers
  /// lie like those of a column of f (see Layout), with two values in each cell.
  class VelocityTable
  {
  public:
    /// Store `function`, which has one linear piece for each row of the mesh.
    VelocityTable(const Layout &layout, const Profile &function);

    /// Store another function in the place of the present one.
    void assign(const Profile &function);

    /// Copy the stored function into `function`, with one linear piece for each row of the mesh.
    void extract(Profile &function) const;

    /// The start of the stored numbers of a half-space.
    double *half(const unsigned int half) { return values.data() + half * values.size() / 2; }

    /// The start of the stored numbers of a half-space.
    const double *half(const unsigned int half) const
    {
      return values.data() + half * values.size() / 2;
    }

  private:
    Layout layout;
    AlignedArray values;
  };

  /// The distribution f(x, v) of the electrons, as a discontinuous finite element function. A
  /// column is the cells that share an interval of x, and a row those that share an interval of v.
  class Distribution
  {
  public:
    /// The function on `mesh` that is zero everywhere.
    explicit Distribution(const Mesh &mesh);

    /// The function on the cell in column `i` and row `j`.
    Bilinear cell(unsigned int i, unsigned int j) const;

    /// Add the projection of `f` to the cell in column `i` and row `j`.
    void add_to_cell(unsigned int i, unsigned int j, const Bilinear &f);

    /// Set this function to a f + b g. Either f or g may be this object itself.
    void combine(double a, const Distribution &f, double b, const Distribution &g);

    /// Add, for k = 0 and 1, the projection of the product of the function of x `x_factors[k]` and
    /// the function of v `v_factors[k]`.
    void add_products(const std::array<std::reference_wrapper<const HalfProfiles>, 2> &x_factors,
                      const std::array<VelocityTable, 2> &v_factors);

    /// Integrate f times `weights[k]` over the velocities of each half-space, for k = 0 and 1. The
    /// resulting functions of x go to `integrals[k]`.
    void integrate(const std::array<VelocityTable, 2> &weights,
                   std::array<HalfProfiles, 2> &integrals) const;

    /// Compute ∫ f² dv for each column, averaged over the column's width.
    void column_norms_squared(Vector &norms) const;

    /// The arrangement of the coefficients in memory.
    const Layout &layout() const { return arrangement; }

    /// The number of stored values, padding included.
    std::size_t size() const { return values.size(); }

    /// The start of the coefficients of column `i` in a half-space. Those of the half-space's later
    /// columns follow it in memory.
    double *column(const unsigned int half, const unsigned int i = 0)
    {
      return values.data() + column_start(half, i);
    }

    /// The start of the coefficients of column `i` in a half-space. Those of the half-space's later
    /// columns follow it in memory.
    const double *column(const unsigned int half, const unsigned int i = 0) const
    {
      return values.data() + column_start(half, i);
    }

  private:
    std::size_t column_start(const unsigned int half, const unsigned int i) const
    {
      return (std::size_t(half) * arrangement.n_columns + i) * arrangement.column_size();
    }

    Layout arrangement;
    AlignedArray values;
  };
}
