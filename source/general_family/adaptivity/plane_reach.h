#pragma once

#include "general_family/plane/plane_guess.h"

namespace boltzsweep::general
{
  // The energy, in thermal units, that a plane's momenta must reach at all these biases.
  double highest_energy_in_plane(const Setup &setup, PlaneGuess &guess, VelocityCurves &curves,
                                 const std::vector<std::optional<double>> &biases);
}
