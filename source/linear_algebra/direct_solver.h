#pragma once

#include <boltzsweep/base/communicator.h>

#include <memory>

class Epetra_CrsMatrix;

namespace boltzsweep
{
  // Trilinos' direct solvers, through Amesos: KLU for one process, and MUMPS for several. Unlike
  // deal.II's wrapper, this analyses the pattern only once, however often the entries change.
  //
  // Its functions throw if the solver fails for another cause than the matrix, such as a lack of
  // memory.
  class DirectSolver
  {
  public:
    // `matrix` must outlive this object. With several `ranks`, its diagonal must be strong enough
    // to serve as the pivots.
    explicit DirectSolver(Epetra_CrsMatrix &matrix, const Communicator &ranks = {});
    ~DirectSolver();

    // Factorize the present entries. Returns false on all ranks if they are singular.
    bool factorize();

    // Replace the right side in this process's rows by the solution.
    void solve(double *values, bool is_transposed = false);

  private:
    struct Implementation;

    Communicator ranks;
    std::unique_ptr<Implementation> implementation;
    bool is_analysed = false, is_factorized = false;
  };
}
