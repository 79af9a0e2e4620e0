#pragma once

// For programs that use this released path.
#include <boltzsweep/paper_family/transport_methods.h>
