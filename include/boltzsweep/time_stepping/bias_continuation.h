#pragma once

// For programs that use this released path.
#include <boltzsweep/paper_family/bias_continuation.h>
