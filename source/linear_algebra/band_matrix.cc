#include "linear_algebra/band_matrix.h"

#include <algorithm>
#include <cmath>

namespace boltzsweep
{
  // The diagonal is preferred as the pivot, since that keeps small unknowns accurate. It ends up
  // holding its reciprocal.
  bool BandMatrix::factorize()
  {
    constexpr double preference = 1e3;
    for (int k = 0; k < size(); ++k)
    {
      const int last_row = std::min(k + reach, size() - 1);
      double largest = preference * std::abs(at(k, k));
      pivots[k] = k;
      for (int row = k + 1; row <= last_row; ++row)
        if (std::abs(at(row, k)) > largest)
        {
          largest = std::abs(at(row, k));
          pivots[k] = row;
        }
      if (!std::isnormal(largest))
        return false;
      double *own = &at(k, k);
      if (pivots[k] != k)
        std::swap_ranges(own, own + 2 * reach + 1, &at(pivots[k], k));
      own[0] = 1 / own[0];
      for (int row = k + 1; row <= last_row; ++row)
      {
        double *other = &at(row, k);
        const double factor = other[0] *= own[0];
        for (int j = 1; j <= 2 * reach && factor != 0; ++j)
          other[j] -= factor * own[j];
      }
    }
    return true;
  }

  void BandMatrix::solve(double *vector)
  {
    for (int k = 0; k < size(); ++k)
    {
      std::swap(vector[k], vector[pivots[k]]);
      for (int row = k + 1; row < std::min(k + reach + 1, size()); ++row)
        vector[row] -= at(row, k) * vector[k];
    }
    for (int k = size(); k-- > 0;)
    {
      double sum = vector[k];
      for (int column = std::min(k + 2 * reach, size() - 1); column > k; --column)
        sum -= at(k, column) * vector[column];
      vector[k] = sum * at(k, k);
    }
  }

  void BandMatrix::solve_transposed(double *vector)
  {
    for (int k = 0; k < size(); ++k)
    {
      vector[k] *= at(k, k);
      for (int column = k + 1; column < std::min(k + 2 * reach + 1, size()); ++column)
        vector[column] -= at(k, column) * vector[k];
    }
    for (int k = size(); k-- > 0;)
    {
      for (int row = k + 1; row < std::min(k + reach + 1, size()); ++row)
        vector[k] -= at(row, k) * vector[row];
      std::swap(vector[k], vector[pivots[k]]);
    }
  }
}
