#pragma once

#include <boltzsweep/base/linear.h>

namespace boltzsweep
{
  // A matrix whose entries lie within `reach` of the diagonal, with Gaussian elimination. Such are
  // those of a line. A call of LAPACK or KLU for each short column would cost more than its work.
  class BandMatrix
  {
  public:
    static constexpr int reach = 3;

    explicit BandMatrix(const std::size_t size) : values(size * width), pivots(size) {}

    // The entries of a row begin at `width` times its number.
    static constexpr int width = 3 * reach + 1; // exchanges of rows fill the last third
    Vector values;

    double &at(const int row, const int column)
    {
      return values[row * width + reach + column - row];
    }

    // Replace the entries by the factors. Returns false if they are singular.
    bool factorize();

    // Replace the right side by the solution.
    void solve(double *vector);
    void solve_transposed(double *vector);

  private:
    int size() const { return int(pivots.size()); }

    std::vector<int> pivots; // the row that each step has exchanged with its own
  };
}
