#pragma once

#include "general_family/discretization/space_mesh.h"

#include <memory>

namespace boltzsweep::general
{
  // Poisson's equation div(permittivity ∇Φ) = charge, over the semiconductor and the oxides. The
  // charge is given at this process's places, and every process has the whole potential.
  template <int dim>
  class Poisson
  {
  public:
    using Element = typename SpaceMesh<dim>::Element;
    using CornerValues = std::array<double, SpaceMesh<dim>::n_corners>;

    // `space` must outlive this object.
    explicit Poisson(const SpaceMesh<dim> &space);
    ~Poisson();

    // By how much `potential` misses the equation: the stiffness matrix times the potential, plus
    // the mass matrix times the charge. At a contact's vertex, that is the outward flux of the
    // field.
    Vector residual(const double *potential, const Vector &charge) const;

    // One element's share of that. `charge` is null in an oxide.
    static CornerValues residual_in(const Element &element, const double *potential,
                                    const double *charge);

    // Make the residual zero at the free vertices. The others keep their values.
    void solve(const Vector &charge, double *potential) const;

  private:
    struct Solver;

    // The share of this process's elements in residual().
    Vector own_residual(const double *potential, const Vector &charge) const;

    const SpaceMesh<dim> &space;
    mutable std::unique_ptr<Solver> solver; // made when it is first needed
  };
}
