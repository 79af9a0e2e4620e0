#pragma once

#include "general_family/drift_diffusion_coefficients.h"

namespace boltzsweep::general
{
  // The faces of a plane's first mesh along x and y, without those in the oxides. They are the ones
  // that the keys give. Otherwise a device's are graded toward its junctions, the edges of its
  // contacts, and the places where its drift-diffusion current is decided.
  //
  // The junctions and the contacts' edges always lie on faces. Where the keys give no count, there
  // is a multiple of four cells between them, and the widths are in proportion to `fineness`.
  std::array<Vector, 2> plane_nodes(const Setup &setup, double fineness, VelocityCurves &curves);
}
