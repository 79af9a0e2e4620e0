#pragma once

#include <boltzsweep/discretization/mesh.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

namespace boltzsweep
{
  // Cells are numbered like the mesh's: along x first, then along v.
  template <int dim>
  void make_triangulation(const Mesh &mesh, dealii::Triangulation<dim> &triangulation)
  {
    std::vector<Vector> steps(dim);
    dealii::Point<dim> lower, upper;
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
      steps[0].push_back(mesh.width(i));
    lower[0] = mesh.nodes().front();
    upper[0] = mesh.nodes().back();
    if constexpr (dim == 2)
    {
      steps[1].assign(mesh.n_v(), mesh.dv());
      lower[1] = -mesh.v_max();
      upper[1] = mesh.v_max();
    }
    dealii::GridGenerator::subdivided_hyper_rectangle(triangulation, steps, lower, upper);

    // The generator adds the steps up, and their round-off with them.
    for (const auto &cell : triangulation.active_cell_iterators())
      for (const unsigned int corner : cell->vertex_indices())
      {
        const unsigned int index = cell->active_cell_index();
        cell->vertex(corner)[0] = mesh.nodes()[index % mesh.n_x() + corner % 2];
        if constexpr (dim == 2)
          cell->vertex(corner)[1] = mesh.v(index / mesh.n_x(), corner < 2 ? -1 : 1);
      }
  }
}
