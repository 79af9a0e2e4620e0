#pragma once

#include "general_family/discretization/space_mesh.h"

#include <algorithm>

namespace boltzsweep::general
{
  // `values`, of which each of this process's cells has equally many, for all cells of the mesh.
  template <int dim>
  Vector gather_cells(const SpaceMesh<dim> &space, const double *values, const std::size_t per_cell)
  {
    const Box<dim> whole = {{}, space.partition.n_cells};
    Vector all(whole.size() * per_cell);
    for (std::size_t cell = 0; cell < space.cells.size(); ++cell)
      std::copy_n(values + cell * per_cell, per_cell,
                  all.data() + whole.index_of(space.cells[cell].position) * per_cell);
    space.ranks.sum(all.data(), all.size());
    return all;
  }
}
