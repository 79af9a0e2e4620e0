#pragma once

#include "general_family/discretization/space_mesh.h"

#include <memory>

namespace boltzsweep::general
{
  // The paper's operator of DDSA in two dimensions,
  //
  //     shift φ + ∇·(drift φ − diffusion ∇φ) = source,
  //
  // by DDG-IC with the element FE_DGQ(1). At a contact φ is zero, and no flux passes a mirror.
  class PlaneDdg
  {
  public:
    // `mesh` must be whole, and must outlive this object.
    explicit PlaneDdg(const SpaceMesh<2> &mesh);
    ~PlaneDdg();

    // The coefficients are by cell, and `drift` first by axis. The source and the result are by
    // cell and then by corner. The result is not a number if the matrix is singular.
    Vector solve(double shift, const Vector &diffusion, const std::array<Vector, 2> &drift,
                 const Vector &source);

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
