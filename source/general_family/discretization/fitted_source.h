#pragma once

#include "general_family/discretization/space_mesh.h"

namespace boltzsweep::general
{
  // In equilibrium the density is exponential in the potential, which no linear function is. The
  // error drives f away from the Maxwellian, and the collisions' hats spread that to energies that
  // cross any barrier. So in a device, v M times this source is added at each corner.
  //
  // It turns the drift and diffusion of ρ M along each edge of a cell into Scharfetter and
  // Gummel's, which makes equilibrium exact however steep the potential is.
  template <int dim>
  struct FittedSource
  {
    using ByCorner = std::array<double, SpaceMesh<dim>::n_corners>;

    FittedSource() = default; // it is zero
    FittedSource(const typename SpaceMesh<dim>::Element &cell, unsigned int axis,
                 const ByCorner &potential);

    // The source at a corner, for the `density` at all of them.
    double at(const unsigned int corner, const double *density) const
    {
      return of_own[corner] * density[corner] + of_other[corner] * density[corner ^ 1U << axis];
    }

    unsigned int axis = 0;

    // The weights of the density at a corner itself, and at the other end of its edge.
    ByCorner of_own = {}, of_other = {};
  };

  // The potential at the corners of a cell.
  template <typename Element>
  auto at_corners(const Element &cell, const double *potential)
  {
    std::array<double, std::tuple_size_v<decltype(cell.vertices)>> values;
    for (unsigned int corner = 0; corner < values.size(); ++corner)
      values[corner] = potential[cell.vertices[corner]] - potential[cell.vertices[0]];
    return values;
  }
}
