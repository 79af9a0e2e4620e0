#pragma once

#include <boltzsweep/discretization/mesh.h>

#include <memory>

namespace boltzsweep
{
  /// Solves ∂x² Φ = charge with continuous linear elements. The matrix is factorised once.
  class PoissonSolver
  {
  public:
    /// On the columns of `mesh`.
    explicit PoissonSolver(const Mesh &mesh);
    ~PoissonSolver();

    /// The field ∂x Φ in each column, when Φ rises by `potential_rise` from end to end.
    void solve(const Profile &charge, double potential_rise, Vector &field);

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
