#pragma once

#include "drift_diffusion/equations.h"

#include <boltzsweep/paper_family/drift_diffusion.h>

namespace boltzsweep
{
  // The equations to which the present data of `problem` tend for small ε, on its columns. The
  // problem must outlive them.
  DriftDiffusionEquations drift_diffusion_limit(const Problem &problem);
}
