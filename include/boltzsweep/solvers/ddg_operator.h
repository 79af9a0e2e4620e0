#pragma once

#include <boltzsweep/discretization/mesh.h>

#include <memory>

namespace boltzsweep
{
  /// Solves shift φ − ∂x(diffusion ∂x φ) + ∂x(drift φ) = source with discontinuous linear elements,
  /// by Liu and Yan's direct discontinuous Galerkin method with interface correction (DDG-IC) and
  /// an upwind drift flux. The ends are periodic or have φ = 0.
  class DdgOperator
  {
  public:
    /// On the columns of `mesh`.
    DdgOperator(const Mesh &mesh, bool periodic);
    ~DdgOperator();

    /// φ, for coefficients that are constant in each column.
    Profile solve(double shift, const Vector &diffusion, const Vector &drift,
                  const Profile &source);

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
