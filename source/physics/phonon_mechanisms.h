#pragma once

#include "physics/mechanism.h"

// Scattering by deformation potentials (Jacoboni and Reggiani, Reviews of Modern Physics 55, 1983).
namespace boltzsweep
{
  // Long waves have so little energy that they count as elastic, and hold kT each.
  Mechanisms acoustic_phonons(const Crystal &crystal);

  // One for each phonon of the settings' lists.
  Mechanisms intervalley_phonons(const Crystal &crystal);
}
