#pragma once

#include <boltzsweep/base/linear.h>
#include <boltzsweep/meshing/element.h>

#include <cstddef>

namespace boltzsweep
{
  /// A Cartesian mesh of phase space, the plane of position x and velocity v. It consists of
  /// columns of any width, each of which is cut into equal cells from -v_max to v_max.
  class Mesh
  {
  public:
    /// A mesh whose columns lie between the ascending `x_nodes`. The number `n_v` of cells in a
    /// column must be even, so that v = 0 is a line of the mesh.
    Mesh(Vector x_nodes, double v_max, unsigned int n_v, Element element = Element::Q1);

    /// A mesh with `n_x` columns of equal width.
    static Mesh uniform(double x_min, double x_max, unsigned int n_x, double v_max,
                        unsigned int n_v, Element element = Element::Q1);

    /// The number of columns.
    unsigned int n_x() const { return static_cast<unsigned int>(x_nodes.size() - 1); }

    /// The number of cells in a column.
    unsigned int n_v() const { return n_velocities; }

    /// The number of cells.
    std::size_t n_cells() const { return std::size_t(n_x()) * n_v(); }

    /// The positions of the faces between columns, both ends included.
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

    /// The extent of a cell along v.
    double dv() const { return cell_height; }

    /// The velocity at η in row `j`; row 0 starts at -v_max.
    double v(const unsigned int j, const double eta = 0) const
    {
      return (j + 0.5 * (1 + eta - n_velocities)) * dv();
    }

    /// The kind of polynomial that f is within a cell.
    Element element() const { return cell_element; }

    /// The integral of `profile` over the whole length.
    double integral(const Profile &profile) const;

  private:
    Vector x_nodes;
    double largest_speed;
    unsigned int n_velocities;
    double cell_height;
    Element cell_element;
  };

  /// The sign of the velocity in a half-space. Half 0 has v > 0, and half 1 has v < 0.
  constexpr double direction_of(const unsigned int half)
  {
    return half == 0 ? 1 : -1;
  }
}
