#pragma once

#include "calculation/grid.h"
#include "general_family/discretization/momentum_space.h"
#include "general_family/drift_diffusion_coefficients.h"

// How far and how finely the momenta are resolved, in either dimension. A Grid's `v_max` is its
// largest momentum in thermal units.
namespace boltzsweep::general
{
  // The slices come in pairs, so the cells come in fours.
  constexpr unsigned int momentum_cell_multiple = 4;

  inline KaneBand band_of(const Setup &setup)
  {
    return setup.scattering ? setup.scattering->band() : KaneBand();
  }

  MomentumResolution resolution_of(const Setup &setup, const Grid &grid);

  // `Mesh/V max` in thermal units, and `Mesh/V cells`. They throw an InputError.
  double given_largest_momentum(const Setup &setup);
  unsigned int given_cells(const Setup &setup);

  // At least `least` cells, and as many as make those at zero momentum no wider than `width`.
  unsigned int cells_for(const Setup &setup, double v_max, double width, unsigned int least);

  // The rates of phonons have kinks that a plane's few momenta sample by chance, so its mobility is
  // off by up to a percent. This is a `v_max` a little above the grid's, at which that error is
  // small.
  double favourable_momentum(const Setup &setup, Grid grid);

  // The field that does the heating along a line: the highest mean over a stretch in which the
  // potential changes by several times a hot electron's energy. The strong but short fields of
  // junctions do not count.
  double heating_field(const Vector &nodes, const Vector &potential);

  // The energy that the momenta must reach if electrons fall through the potential `drop`, and if
  // they are heated by a `field` against their losses. The lower of the two is enough, so a long
  // device needs a short mesh.
  double reach_by_free_fall(double drop);
  double reach_by_heating(const Setup &setup, VelocityCurves &curves, double field,
                          double free_path);

  // Such as "24 momentum cells and 12 slices, up to 1.2 eV".
  std::string describe_momenta(const Setup &setup, const Grid &grid);
}
