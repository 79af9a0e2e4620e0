#pragma once

#include <boltzsweep/base/aligned_array.h>
#include <boltzsweep/discretization/layout.h>

#include <array>
#include <functional>

namespace boltzsweep
{
  /// A bilinear function on a cell: level(ξ) + η tilt(ξ). For P1 the tilt has no slope.
  struct Bilinear
  {
    Linear level; ///< The average over v.
    Linear tilt;  ///< Half the rise along v.

    /// The function of ξ at a given η.
    Linear at(const double eta) const { return level + eta * tilt; }
  };

  /// A function of x for each half-space.
  using HalfProfiles = std::array<Profile, 2>;

  /// A cellwise linear function of v, laid out like a column with two values in a cell.
  class VelocityTable
  {
  public:
    /// Takes one linear function for each row of the mesh.
    VelocityTable(const Layout &layout, const Profile &function);

    /// Replace the values.
    void assign(const Profile &function);

    /// The values, by rows of the mesh.
    void extract(Profile &function) const;

    /// The numbers of a half-space.
    double *half(const unsigned int half) { return values.data() + half * values.size() / 2; }

    /// The numbers of a half-space.
    const double *half(const unsigned int half) const
    {
      return values.data() + half * values.size() / 2;
    }

  private:
    Layout layout;
    AlignedArray values;
  };

  /// The discontinuous finite element function f(x, v).
  class Distribution
  {
  public:
    /// Zero.
    explicit Distribution(const Mesh &mesh);

    /// The function on the cell in column `i` and row `j`.
    Bilinear cell(unsigned int i, unsigned int j) const;

    /// Add the projection of `f` to the cell in column `i` and row `j`.
    void add_to_cell(unsigned int i, unsigned int j, const Bilinear &f);

    /// Become a f + b g. Either may be this object.
    void combine(double a, const Distribution &f, double b, const Distribution &g);

    /// Add the projections of two products of a function of x and a function of v.
    void add_products(const std::array<std::reference_wrapper<const HalfProfiles>, 2> &x_factors,
                      const std::array<VelocityTable, 2> &v_factors);

    /// The integrals over each half-space of f times each of two functions of v.
    void integrate(const std::array<VelocityTable, 2> &weights,
                   std::array<HalfProfiles, 2> &integrals) const;

    /// For each column, ∫ f² dv averaged over the column's width.
    void column_norms_squared(Vector &norms) const;

    /// How the numbers lie.
    const Layout &layout() const { return arrangement; }

    /// The number of stored values, padding included.
    std::size_t size() const { return values.size(); }

    /// The numbers of a half column; those of the half's other columns follow.
    double *column(const unsigned int half, const unsigned int i = 0)
    {
      return values.data() + column_start(half, i);
    }

    /// The numbers of a half column; those of the half's other columns follow.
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
