#pragma once

#include "physics/scattering.h"

namespace boltzsweep::general
{
  // The steady state of a uniform crystal in a uniform field, in thermal units.
  struct BulkState
  {
    double velocity, mean_energy;
  };

  // It is computed with the devices' own discretisation, on `n_cells` momentum cells each way and
  // as many slices. Their range follows the heating, from a mean energy of `least_energy` on.
  BulkState solve_bulk(const Scattering &scattering, const Impurities &impurities, double field,
                       unsigned int n_cells = 16, double least_energy = 0);

  // The energy up to which the momenta must reach for electrons of that mean energy.
  double reach_of(double mean_energy);
}
