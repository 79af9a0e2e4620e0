#pragma once

#include <boltzsweep/base/communicator.h>
#include <boltzsweep/base/linear.h>

#include <deal.II/base/index_set.h>

#include <memory>

namespace boltzsweep
{
  // A sparse matrix of Trilinos whose rows are shared out among processes, with its DirectSolver.
  class DistributedSystem
  {
  public:
    using Indices = std::vector<int>;

    DistributedSystem(const Communicator &ranks, const dealii::IndexSet &own_rows);
    ~DistributedSystem();

    // Add a dense block, given row by row, to the rows of any process. Each matrix must have its
    // blocks in the same places as the first, whose pattern is analysed once.
    void add(const Indices &rows, const Indices &columns, const double *values);

    // Factorize the sum of the blocks that were added since the last call.
    void factorize();

    // The right side is the sum of the processes' `load`, and all get the whole solution. That is
    // not finite if the matrix was singular or not finite.
    Vector solve(Vector load);

  private:
    struct Implementation;

    Communicator ranks;
    std::unique_ptr<Implementation> implementation;
    bool is_factorized = false;
  };
}
