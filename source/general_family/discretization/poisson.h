#pragma once

#include "general_family/discretization/space_mesh.h"

#include <memory>

namespace boltzsweep::general
{
  // Poisson's equation div(permittivity ∇Φ) = charge, over the semiconductor and the oxides. Every
  // process has the whole potential. The charge is given by its `loads`: for each corner of each of
  // this process's elements, its integral with that corner's shape function.
  template <int dim>
  class Poisson
  {
  public:
    // `space` must outlive this object.
    explicit Poisson(const SpaceMesh<dim> &space);
    ~Poisson();

    // Of a charge that is given at each place, and vanishes in the oxides.
    Vector loads_of(const Vector &charge) const;

    // By how much `potential` misses the equation, in the order of the loads: the stiffness matrix
    // of each element times the potential, plus its loads.
    Vector element_residuals(const double *potential, Vector loads) const;

    // Their sums at the vertices. At a contact's vertex, that is the outward flux of the field.
    Vector residual(const double *potential, Vector loads) const;

    // Make the residual zero at the free vertices. The others keep their values.
    void solve(Vector loads, double *potential) const;

  private:
    struct Solver;

    // The share of this process's elements in residual().
    Vector own_residual(const double *potential, Vector loads) const;

    const SpaceMesh<dim> &space;
    mutable std::unique_ptr<Solver> solver; // made when it is first needed
  };
}
