#pragma once

#include "physics/crystal.h"

#include <functional>

namespace boltzsweep
{
  // A way in which the crystal scatters electrons into any direction, in SI units. An electron that
  // gives up the `quantum` and ends at the energy e does so at the rate
  //
  //     coupling(e) × Crystal::states(e).
  //
  // By Fermi's golden rule, the coupling is 2π/ħ times the squared matrix element and the volume.
  // That of a phonon includes n + 1 for its occupation n. The way up from e follows from detailed
  // balance, so every mechanism leaves the Maxwellian at rest.
  struct Mechanism
  {
    double quantum; // zero if it is elastic
    std::function<double(double energy)> coupling;
  };

  using Mechanisms = std::vector<Mechanism>;

  // Those that act everywhere in a device with phonons.
  Mechanisms mechanisms_of(const Crystal &crystal);
}
