#pragma once

// For programs that use this released path.
#include <boltzsweep/paper_family/phase_space_dofs.h>
