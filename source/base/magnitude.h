#pragma once

#include <boltzsweep/base/linear.h>

#include <algorithm>

namespace boltzsweep
{
  // Values that are not a number are passed over.
  inline double largest_magnitude(const Vector &values)
  {
    double largest = 0;
    for (const double value : values)
      largest = std::fmax(largest, std::abs(value));
    return largest;
  }

  inline unsigned int index_of_largest(const Vector &values)
  {
    return std::max_element(values.begin(), values.end(),
                            [](const double a, const double b)
                            { return std::abs(a) < std::abs(b); }) -
           values.begin();
  }
}
