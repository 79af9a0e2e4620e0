#pragma once

#include <boltzsweep/base/linear.h>

#include <memory>

namespace boltzsweep
{
  // A sparse matrix on one process, with its DirectSolver. Its entries may span many decades.
  class SparseSystem
  {
  public:
    // The columns in each row, in any order and with repetitions. The diagonal is always there.
    using Pattern = std::vector<std::vector<int>>;

    explicit SparseSystem(Pattern pattern);
    ~SparseSystem();

    void set_zero();

    void add(unsigned int row, unsigned int column, double value);

    // Returns false if the matrix is singular or not finite. Afterwards the entries are undefined.
    bool factorize();

    // These need a successful factorize().
    Vector solve(Vector right_side);
    Vector solve_transposed(Vector right_side);

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
