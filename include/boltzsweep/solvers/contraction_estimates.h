#pragma once

// For programs that use this released path.
#include <boltzsweep/paper_family/contraction_estimates.h>
