#pragma once

#include "calculation/family.h"

#include <boltzsweep/paper_family/state.h>

namespace boltzsweep
{
  // The paper's model: one dimension in space and one in velocity, with relaxation towards a
  // Maxwellian, on equal velocity cells.
  std::unique_ptr<Family> make_paper_family(const Setup &setup);

  // What the library's users may read of a calculation. For one of another family, these throw a
  // std::logic_error.
  const State &state_of(const Calculation &calculation);
  const Mesh &mesh_of(const Calculation &calculation);
}
