#pragma once

#include <boltzsweep/base/archive.h>

namespace boltzsweep
{
  // The numbers from which a family builds its mesh of phase space. The driver stores them and
  // hands them back, but only the family knows the mesh.
  struct Grid
  {
    Vector x_nodes;       // the faces, with both ends
    double v_max = 0;     // the extent along the velocity, in the family's unit
    unsigned int n_v = 0; // the cells along the velocity
    Vector y_nodes = {};  // the faces in the semiconductor; none in one dimension

    // Before format 3, a device's Poisson equation had exact integrals and plain layers in an
    // oxide. A resumed run keeps that, since a change would show as a pulse of displacement
    // current.
    bool has_early_poisson = false;

    unsigned int n_x() const { return static_cast<unsigned int>(x_nodes.size() - 1); }
    unsigned int n_y() const
    {
      return y_nodes.empty() ? 1 : static_cast<unsigned int>(y_nodes.size() - 1);
    }

    bool operator!=(const Grid &other) const
    {
      return x_nodes != other.x_nodes || y_nodes != other.y_nodes || v_max != other.v_max ||
             n_v != other.n_v || has_early_poisson != other.has_early_poisson;
    }

    void serialize(Archive &archive)
    {
      archive.exchange("mesh/x_nodes", x_nodes);
      archive.exchange_number("mesh/v_max", v_max);
      archive.exchange_number("mesh/v_cells", n_v);
      if (!y_nodes.empty())
        archive.exchange("mesh/y_nodes", y_nodes);
      if (archive.version() >= 3)
        archive.exchange_number("mesh/has_early_poisson", has_early_poisson);
      else
        has_early_poisson = true;
    }
  };
}
