#pragma once

#include "linear_algebra/band_matrix.h"

#include <memory>
#include <optional>

namespace boltzsweep
{
  // A sparse matrix on one process, whose entries may span many decades. It has a DirectSolver,
  // unless it fits into a BandMatrix.
  class SparseSystem
  {
  public:
    // The row and the column of each entry, in any order and with repetitions. The diagonal is
    // always there.
    using Pattern = std::vector<std::pair<int, int>>;

    SparseSystem(std::size_t size, Pattern pattern);
    ~SparseSystem();

    void set_zero();

    void add(const unsigned int row, const unsigned int column, const double value)
    {
      (band ? band->at(int(row), int(column)) : entry(row, column)) += value;
    }

    // Returns false if the matrix is singular or not finite. Afterwards the entries are undefined.
    bool factorize();

    // These need a successful factorize().
    Vector solve(Vector right_side);
    Vector solve_transposed(Vector right_side);

  private:
    struct Compressed;

    double &entry(unsigned int row, unsigned int column);
    void scale(Vector &values) const;

    std::optional<BandMatrix> band;
    std::unique_ptr<Compressed> compressed; // if there is no band
    Vector row_scales;
  };
}
