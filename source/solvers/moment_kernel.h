#pragma once

#include <boltzsweep/base/linear.h>

#include <array>
#include <cstddef>

namespace boltzsweep
{
  // A quantity that the moments m0 = ∫ ψ dv and m1 = ∫ |v| ψ dv of a half-space do not determine,
  // taken to be a linear function of them.
  struct Closure
  {
    double of_density, of_flux;

    Linear operator()(const Linear &density, const Linear &flux) const
    {
      return of_density * density + of_flux * flux;
    }
  };

  // The coefficients of the moment equations in one column.
  struct MomentCell
  {
    double inverse_width, shift, acceleration;
    CellCoefficient collisions;
    std::array<Closure, 2> pressure; // ∫ v² ψ dv in each half-space
    Closure trace;                   // ψ(0) in the half-space that the field empties across v = 0

    // The distribution on which a change of the field acts, times β².
    std::array<Linear, 2> pushed_density;
    Linear pushed_trace;
  };

  // How a column answers its inputs: a matrix, by columns.
  //   inputs:  0-1 the fluxes (m1, m2) entering from the left, 2 the change of the field,
  //            3-4 the fluxes entering from the right, 5-6 a Maxwellian source (mean, slope),
  //            7-8 a source at v = 0 in the half-space that the field fills
  //   outputs: 0-1 the fluxes leaving to the left, 2-3 those leaving to the right,
  //            4-11 (mean, slope) of m0 and m1 for v > 0, then for v < 0
  struct CellResponse
  {
    static constexpr std::size_t n_inputs = 9;
    static constexpr std::size_t n_outputs = 12;
    alignas(16) double entries[n_inputs][n_outputs];
  };

  namespace kernels
  {
    // `maxwellian_flux` is ∫ v M dv over v > 0.
    void solve_moment_cells(const MomentCell *cells, std::size_t n_cells, double maxwellian_flux,
                            CellResponse *responses);
  }
}
