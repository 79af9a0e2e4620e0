#pragma once

#include "general_family/adaptivity/volume_error.h"
#include "meshing/stretches.h"

namespace boltzsweep::general
{
  // The places where a device's mesh must be fine, by axis. Their widths are those of a mesh whose
  // drift-diffusion current is good to about a percent.
  using Features = std::array<std::vector<Feature>, 2>;

  // The junctions, the contacts with their edges, and the interfaces of the oxides.
  Features data_features(const Setup &setup);

  // Add the places where a solution changes quickly, as far as they matter for its currents.
  void add_solution_features(const SolvedLimit &limit, Features &features);

  // Add the kinetic layers in front of the doped contacts, which drift-diffusion does not have.
  void add_contact_layers(const Setup &setup, const SolvedLimit &limit, Features &features);

  // Where the electrons of a dense layer thin out toward a p-type region within too few cells.
  // Returns whether they do anywhere.
  bool add_junction_walls(const Setup &setup, const SolvedLimit &limit, Features &features);

  // Where the current crosses cells in which the potential changes by too much. Returns whether it
  // does anywhere.
  bool add_steep_layers(const Setup &setup, const SolvedLimit &limit, Features &features);
}
