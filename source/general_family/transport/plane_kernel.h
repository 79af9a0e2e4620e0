#pragma once

#include "base/lanes.h"

#include <array>

namespace boltzsweep::general::kernels
{
  // What the right side needs of a momentum point. Arrays are by axis.
  struct PointSource
  {
    double speeds[2], drifting[2];
    double balance[2]; // along y, where the electrons rise and where they fall
    double hat_share;  // of the second of its two hats
    std::size_t hat;   // the first
  };

  // Its weights in the integrals.
  struct PointWeights
  {
    double density, fluxes[2], hats[2];
    std::size_t hat; // the first of the two, or beyond the last node the only one
  };

  // A number for each of the cells that are solved side by side.
  struct alignas(n_lanes * sizeof(double)) Lanes
  {
    double &operator[](const std::size_t lane) { return values[lane]; }
    double operator[](const std::size_t lane) const { return values[lane]; }

    double values[n_lanes];
  };

  // A bilinear function in each of those cells. Bit k of the index is set at the corners where the
  // electrons leave along axis k.
  struct Corners
  {
    Lanes at[4];
  };

  // g on the two faces through which it leaves each cell, by axis. If it is a where the electrons
  // come first along a face and b at the other end, that face has the two parts of the
  // UpwindElement's complex number.
  struct FaceValues
  {
    Lanes parts[2][2];
  };

  // The two numbers of one face in one lane.
  using OneFace = std::array<double, 2>;

  constexpr std::size_t numbers_in_a_line = 8, lines_in_a_run = 3; // of the cache

  // A quadrant of momentum space in each of n_lanes cells of the plane, each in the row above the
  // last and one column behind it. The kernel solves for g = f − density M, which has the shorter
  // equation. With x and y in the directions of flight, it is
  //
  //     (shift + σ) g + |v|·∇x g + force·∇p g
  //         = σ excess·B + drive·|v| M + extra − (shift density + sink) M.
  //
  // If it balances the lines along y, each of them has the surplus a = trace/M − density at zero
  // momentum. The right side then gains force a balance + fitted(a) |v| M along y.
  //
  // Pairs are by axis.
  struct Diagonal
  {
    Lanes inverse_widths[2];
    Lanes forces[2];  // without a sign
    Lanes falling[2]; // 1 where the force slows the electrons down, and 0 elsewhere
    Corners density, drive[2];
    Corners sink;
    Corners fitted_of_own, fitted_of_other; // as in FittedSource, along y and with the flight

    // Results: the density of f, what is lost through the largest momenta, and the flux out of the
    // cell.
    Corners new_density, lost;
    Lanes outflow[2];

    // By axis, corner and lane, each with a number for each line: the f that the force brings in,
    // and the place for what it takes out. Where the electrons are falling, only the balance
    // of the lines needs the first. Where they are not, the second is of no use.
    const double *given_traces[2][4][n_lanes];
    double *swept_traces[2][4][n_lanes];

    std::size_t n_cells, n_slices, n_groups; // of the momenta; there are no groups with relaxation
    const double *couplings;                 // by momentum cell: two over its width
    const double *momenta;                   // of the points along an axis
    const double *line_weights, *maxwellian_at_rest, *maxwellian_at_end; // by line
    const double *maxwellian;                                            // by point
    double maxwellian_flux;                                              // along either axis
    double shift;
    bool is_lumped; // which UpwindElement it is; only the lumped one may have groups
    bool balances_lines;
    bool has_sink;

    // These take the points in fours: one with small momenta along both axes, and then its mirror
    // images along x, along y and along both. With relaxation there is only one rate.
    const PointSource *sources;
    const PointWeights *weights;
    const double *inverse_masses;
    const Lanes *rates;

    const Corners *excess; // by group
    Corners *collided;     // by group: a result, for g

    // By point: what left the last diagonal, and then what leaves this one. Along y a cell gets
    // what left the lane before it. The first lane gets `from_below`, and the last one fills
    // `to_above`.
    FaceValues *front;
    const OneFace *from_below;
    OneFace *to_above;

    // By point; each may be null, but `extra` only without a shift. `extra` and `f` may be the
    // same.
    const Corners *extra;
    Corners *f;
    Lanes *means; // of f

    // Where runs of `lines_in_a_run` cache lines begin that the next diagonal needs. They are
    // fetched a few at a time, during the arithmetic.
    const double *const *upcoming;
    std::size_t n_upcoming;

    Lanes *work; // room for work_size() of them
  };

  inline std::size_t work_size(const std::size_t n_cells, const std::size_t n_groups)
  {
    return 69 * n_cells + 12 * n_groups;
  }

  void sweep_diagonal(Diagonal &diagonal);
}
