#pragma once

#include "general_family/discretization/problem.h"

namespace boltzsweep::general
{
  // How the holes answer the errors of the electrons and of the potential χ, for the
  // LowOrderSystem:
  //
  //     δp = |p| (η − χ).
  //
  // η is the change of their Fermi level. It is zero while they are quiet. Otherwise it is one more
  // variable at each vertex, whose row is the linearised HoleBalance. That has no residual, since
  // it is solved before each sweep.
  template <int dim>
  class HoleResponse
  {
  public:
    static constexpr unsigned int n_corners = Problem<dim>::n_corners;
    using ByCorner = Eigen::Matrix<double, n_corners, 1>;
    using Block = Eigen::Matrix<double, n_corners, n_corners>;

    // The derivatives in a cell.
    struct Cell
    {
      ByCorner holes;                         // δp for each η − χ
      ByCorner sink_by_density, sink_by_lack; // the electrons' recombination, by δn and by η − χ

      // The cell's shares of the holes' rows, by δn, χ and η.
      ByCorner by_density;
      Block by_potential, by_level;
    };

    // `problem` must outlive this object. `potential` is the electrostatic one, and `shift` the
    // Stage's.
    HoleResponse(const Problem<dim> &problem, const double *density, Vector potential, Vector holes,
                 double shift);

    bool has_levels() const { return !row_scales.empty(); }

    // Whether η is a variable at that vertex, and not zero.
    bool is_free(const unsigned int vertex) const { return has_levels() && row_scales[vertex] > 0; }

    Cell in(std::size_t cell) const;

    // How much the holes have changed since, relative to those that move the potential.
    double distance_to(const Vector &now) const;

    // Add δp. `levels` may be empty.
    void correct(const Vector &of_potential, const Vector &levels, Vector &corrected) const;

  private:
    double size_at(unsigned int vertex) const;

    const Problem<dim> &problem;
    Vector electrons, potential, holes; // by vertex
    double rate;
    std::vector<std::vector<HoleNetwork::Link>> links; // by cell
    Vector row_scales;                                 // they give each row about the diagonal one
  };
}
