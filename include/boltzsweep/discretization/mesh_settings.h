#pragma once

// For programs that use this released path.
#include <boltzsweep/meshing/mesh_settings.h>
#include <boltzsweep/paper_family/mesh.h>
