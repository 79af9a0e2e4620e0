#pragma once

#include "general_family/transport/lanes.h"

namespace boltzsweep::general::kernels
{
  // What a momentum point is like in every cell. Its arrays are by axis.
  struct PointData
  {
    double weight, maxwellian, inverse_mass;
    double speeds[2], flux_weights[2], drifting[2];
    double balance[2][2]; // by axis and Drift
    double hat_share;     // of the second of its two hats
    std::size_t hat;      // the first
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

  // f on the two faces through which it leaves each cell, by axis. If it is a where the electrons
  // come first along a face and b at the other end, that face has b and (3a + b)/√2, as in
  // line_kernel.cc.
  struct FaceValues
  {
    Lanes parts[2][2];
  };

  // One quadrant of momentum space in n_lanes cells of the plane, each in the row above the last
  // and one column behind it. With x and y in the directions of flight, their equation is
  //
  //     (shift + σ) f + |v|·∇x f + force·∇p f
  //         = σ (density M + excess·B) + density |force|·balance + fitted·|v| M + extra.
  //
  // Pairs are by axis.
  struct Diagonal
  {
    Lanes inverse_widths[2];
    Lanes forces[2];  // without a sign
    Lanes falling[2]; // 1 where the force slows the electrons down, and 0 elsewhere
    Corners density, fitted[2];

    // Results: the integrals of f, of its flux out of the cell, and of the traces that leave.
    Corners new_density;
    Lanes outflow[2];
    Corners trace_sums[2];

    std::size_t n_cells, n_slices, n_groups; // of the momenta; there are no groups with relaxation
    const double *nodes;                     // the ends of the momentum cells
    const double *momenta;                   // of the points along an axis
    const double *line_weights;
    const PointData *points;
    double shift;

    const Lanes *rates;    // by point; with relaxation there is only one
    const Corners *excess; // by group
    Corners *collided;     // by group: a result
    Corners *traces[2];    // by line: f that the force brings in, and then takes out

    // By point: what left the last diagonal, and then what leaves this one. Along y a cell gets
    // what left the lane before it, and the first lane gets `from_below`, two numbers a point.
    FaceValues *front;
    const double *from_below;

    // By point; each may be null. `extra` and `f` may be the same.
    const Corners *extra;
    Corners *f;
    Lanes *means;

    // Cache lines that the next diagonal needs. They are fetched a few at a time, during the
    // arithmetic.
    const double *const *upcoming;
    std::size_t n_upcoming;

    Lanes *work; // room for work_size() of them
  };

  inline std::size_t work_size(const std::size_t n_cells, const std::size_t n_groups)
  {
    return 8 * n_cells * n_cells + 26 * n_cells + 12 * n_groups;
  }

  void sweep_diagonal(Diagonal &diagonal);
}
