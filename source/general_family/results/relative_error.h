#pragma once

#include <boltzsweep/base/communicator.h>

#include <array>
#include <cmath>

namespace boltzsweep::general
{
  // Sums a quadrature rule for the distance from exact values.
  class RelativeError
  {
  public:
    void add(const double weight, const double value, const double exact)
    {
      squares[0] += weight * (value - exact) * (value - exact);
      squares[1] += weight * exact * exact;
    }

    // The L² norm of the error, over that of the exact values unless that is zero.
    double over(const Communicator &ranks)
    {
      ranks.sum(squares.data(), squares.size());
      return std::sqrt(squares[1] > 0 ? squares[0] / squares[1] : squares[0]);
    }

  private:
    std::array<double, 2> squares = {};
  };
}
