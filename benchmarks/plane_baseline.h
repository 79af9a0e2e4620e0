#pragma once

// What the sweep in two dimensions is measured against. It is compiled for the machine at hand.

#include "general_family/discretization/problem.h"

#include <complex>

namespace boltzsweep::general
{
  // A plain steady sweep of a device with thermal contacts and mirrors, one cell of phase space
  // after another. The upwind derivatives in x and y have the eigenvalues (2 ± i√2)/h, so a cell's
  // 16 unknowns split into two complex 4×4 systems, which it eliminates. Like our sweep it keeps no
  // f, and takes the sums that the collisions need.
  class ScalarPlaneSweep
  {
  public:
    explicit ScalarPlaneSweep(const Problem<2> &problem);

    // Set the density, the excess, the traces and the outflow of `swept`.
    void solve(const Vector &given, Vector &swept);

  private:
    using Complex = std::complex<double>;
    using Corners = std::array<double, 4>; // bit k is set where the electrons leave along axis k
    using Modes = std::array<Complex, 2>;  // the unknowns of the two systems
    using Edge = std::array<double, 2>;

    static Modes modes_of(const Corners &f);
    static Corners corners_of(const Modes &z);

    void enter(std::size_t cell, unsigned int axis, Edge *front) const;
    void leave(std::size_t cell, unsigned int axis, const Edge *front) const;
    void set_data(std::size_t cell);
    template <bool has_groups>
    void solve_cell(std::size_t cell, Edge *from_left, Edge *from_below);
    void store_traces(std::size_t cell);

    const Problem<2> &problem;
    const MomentumSpace<2> &momenta;
    Parts<const double> old = {};
    Parts<double> next = {};
    Vector lost;
    Vector line_weights, maxwellian_at_end; // by line; the axes have the same
    std::vector<Edge> along_x, along_y;     // by point, and for y first by column
    unsigned int quadrant = 0;

    // Of the present cell.
    std::array<double, 2> forces = {};
    std::array<Drift, 2> drifts = {};
    Modes density;
    std::array<Modes, 2> fitted;
    std::vector<Modes> excess;
    std::vector<Corners> collided;
    std::array<std::vector<Modes>, 2> traces;
  };
}
