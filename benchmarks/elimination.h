#pragma once

#include <complex>

namespace boltzsweep
{
  inline std::complex<double> reciprocal_of(const std::complex<double> z)
  {
    return std::conj(z) * (1 / (z.real() * z.real() + z.imag() * z.imag()));
  }

  // Gauss's elimination without pivoting. The solution takes the place of `b`.
  template <typename Number>
  [[gnu::always_inline]] inline void eliminate(Number (&a)[4][4], Number (&b)[4])
  {
    Number reciprocals[4];
#pragma GCC unroll 4
    for (int p = 0; p < 4; ++p)
    {
      reciprocals[p] = reciprocal_of(a[p][p]);
#pragma GCC unroll 4
      for (int r = p + 1; r < 4; ++r)
      {
        const Number factor = a[r][p] * reciprocals[p];
        for (int c = p + 1; c < 4; ++c)
          a[r][c] -= factor * a[p][c];
        b[r] -= factor * b[p];
      }
    }
#pragma GCC unroll 4
    for (int p = 3; p >= 0; --p)
    {
      for (int c = p + 1; c < 4; ++c)
        b[p] -= a[p][c] * b[c];
      b[p] *= reciprocals[p];
    }
  }
}
