#pragma once

#include <boltzsweep/paper_family/layout.h>

namespace boltzsweep::kernels
{
  // The equation in one column: absorption f + v ∂x f + acceleration ∂v f = M emission + source.
  // It is scaled so that the source has the factor one; `inverse_width` carries that scale too.
  struct SweepColumn
  {
    CellCoefficient absorption;
    double inverse_width;
    double acceleration;
    Linear emission;
    Linear trace; // enters the half-space that the acceleration points into
  };

  // What the sweep of one half-space reads and writes. A stride is the distance in memory from one
  // column to the next. A stride of zero makes one column serve for all: a column of zeros if there
  // is no source, or a column to overwrite if the distribution is not wanted.
  struct SweepHalf
  {
    double direction;
    const double *maxwellian;
    const double *source;
    std::size_t source_stride;
    const double *second_source; // may be null; otherwise a multiple of it is added to the source
    double second_weight;
    double *source_sum; // room for the sum of both sources in one column
    double *f;
    std::size_t f_stride;
    bool bypasses_cache;      // whether f is too large to stay in the cache
    double *flux_across_face; // speed times f: the inflow at first, and the outflow in the end
    double *scratch;
    Linear *density;
    Linear *flux;
    Linear *exit; // f where the acceleration carries it out of the half-space
  };

  // How many values the scratch array needs for each cell of half a column, padding included.
  constexpr unsigned int sweep_scratch_values = 12;

  // Sweep one or both half-spaces through all columns. `speeds` holds two values for each cell of
  // half a column: the speed at its centre, and a mask that is 1 for a real cell and 0 for padding.
  void sweep(const Layout &layout, const double *speeds, const SweepColumn *columns,
             const SweepHalf *halves, unsigned int n_halves);
}
