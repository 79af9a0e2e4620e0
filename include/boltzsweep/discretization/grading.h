#pragma once

// For programs that use this released path.
#include <boltzsweep/meshing/grading.h>
