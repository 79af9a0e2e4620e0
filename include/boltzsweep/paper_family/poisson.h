#pragma once

#include <boltzsweep/paper_family/mesh.h>

#include <memory>

namespace boltzsweep
{
  /// Poisson's equation ∂x² Φ = charge, in the weak form (3.2b) of the paper. deal.II assembles it
  /// on continuous linear elements (FE_Q), and Trilinos factorises the matrix once.
  class PoissonSolver
  {
  public:
    /// Assemble and factorise the matrix on the columns of `mesh`.
    explicit PoissonSolver(const Mesh &mesh);
    ~PoissonSolver();

    /// Compute the field ∂x Φ in each column, given the charge and the rise of Φ from the left end
    /// to the right one.
    void solve(const Profile &charge, double potential_rise, Vector &field);

    /// Compute by how much `field` misses the assembled equations. For each face between columns
    /// and for the two ends, the result is the stiffness matrix times the potential, less the load.
    /// For a solution it is zero at the inner faces, minus the field at the left end, and the field
    /// at the right end.
    void residual(const Profile &charge, const Vector &field, Vector &at_faces) const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
