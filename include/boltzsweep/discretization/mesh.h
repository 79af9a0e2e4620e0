#pragma once

#include <boltzsweep/base/linear.h>

#include <cstddef>

namespace boltzsweep
{
  /// The polynomials that f is in a cell with the coordinates ξ (along x) and η (along v).
  enum class Element
  {
    Q1, ///< 1, ξ, η and ξη.
    P1  ///< 1, ξ and η.
  };

  /// A Cartesian mesh of phase space: columns of any width, cut into equal velocity cells.
  class Mesh
  {
  public:
    /// Columns between the ascending `x_nodes`. `n_v` is even, so that v = 0 is a mesh line.
    Mesh(Vector x_nodes, double v_max, unsigned int n_v, Element element = Element::Q1);

    /// `n_x` equal columns.
    static Mesh uniform(double x_min, double x_max, unsigned int n_x, double v_max,
                        unsigned int n_v, Element element = Element::Q1);

    /// The number of columns.
    unsigned int n_x() const { return static_cast<unsigned int>(x_nodes.size() - 1); }

    /// The number of cells in a column.
    unsigned int n_v() const { return n_velocities; }

    /// The number of cells.
    std::size_t n_cells() const { return std::size_t(n_x()) * n_v(); }

    /// The faces between columns, with both ends.
    const Vector &nodes() const { return x_nodes; }

    /// The length of the device.
    double length() const { return x_nodes.back() - x_nodes.front(); }

    /// The width of column `i`.
    double width(const unsigned int i) const { return x_nodes[i + 1] - x_nodes[i]; }

    /// The position at ξ in column `i`.
    double x(const unsigned int i, const double xi = 0) const
    {
      return x_nodes[i] + 0.5 * (1 + xi) * width(i);
    }

    /// The largest speed.
    double v_max() const { return largest_speed; }

    /// The height of a cell.
    double dv() const { return cell_height; }

    /// The velocity at η in row `j`; row 0 starts at -v_max.
    double v(const unsigned int j, const double eta = 0) const
    {
      return (j + 0.5 * (1 + eta - n_velocities)) * dv();
    }

    /// The element.
    Element element() const { return cell_element; }

    /// The integral over x.
    double integral(const Profile &profile) const;

  private:
    Vector x_nodes;
    double largest_speed;
    unsigned int n_velocities;
    double cell_height;
    Element cell_element;
  };

  /// The direction of flight in a half-space: half 0 has v > 0 and half 1 has v < 0.
  constexpr double direction_of(const unsigned int half)
  {
    return half == 0 ? 1 : -1;
  }
}
