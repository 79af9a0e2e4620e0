#pragma once

#include "general_family/discretization/gauss_shares.h"

#include <array>
#include <cstddef>

namespace boltzsweep::general::kernels
{
  // One cell in space and one half of momentum space, in one dimension. Its equation is
  //
  //     (shift + σ) f + |v| ∂x f + force ∂p f = gain + force density balance + fitted |v| M
  //                                              + shift history,
  //
  // where x runs in the direction of flight and p in that of the force. An array over the momenta
  // has the slices as its fastest index. Of each pair, the first belongs to the end of the cell
  // where the electrons enter, and the second to the end where they leave.
  struct HalfCell
  {
    std::size_t n_cells, n_slices; // of the momenta
    const double *nodes;           // the ends of the momentum cells
    const double *speeds, *rates, *balance, *drifting;
    bool is_rising; // the force speeds the electrons up
    double force, shift, inverse_width;
    std::array<double, 2> density, fitted;
    std::array<const double *, 2> gain;
    std::array<const double *, 2> history; // null in a steady state
    const double *entering;                // f that flies in from the last cell or the contact
    std::array<double *, 2> f;
    std::array<double *, 2>
        traces; // for each slice: f that the force brings in, and then takes out
  };

  // Solve for f, from momentum cell to momentum cell with the force, with the slices side by side
  // in the lanes of a vector.
  void sweep_half_cell(const HalfCell &cell);

  // The sums over n points of f times each of two weights.
  std::array<double, 2> weighted_sums(std::size_t n, const double *f, const double *first_weights,
                                      const double *second_weights);
}
