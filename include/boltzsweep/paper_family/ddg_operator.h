#pragma once

#include <boltzsweep/paper_family/mesh.h>

#include <memory>

namespace boltzsweep
{
  /// Solves shift φ − ∂x(diffusion ∂x φ) + ∂x(drift φ) = source with discontinuous linear elements,
  /// by Liu and Yan's direct discontinuous Galerkin method with interface correction (DDG-IC) and
  /// an upwind drift flux. The ends are periodic or have φ = 0.
  class DdgOperator
  {
  public:
    /// Prepare the operator on the columns of `mesh`.
    DdgOperator(const Mesh &mesh, bool periodic);
    ~DdgOperator();

    /// Solve for φ. `diffusion` and `drift` hold one coefficient for each column. If the matrix is
    /// singular, the result is not a number.
    Profile solve(double shift, const Vector &diffusion, const Vector &drift,
                  const Profile &source);

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
