#pragma once

#include <boltzsweep/base/linear.h>

namespace boltzsweep
{
  // The derivative of a curve at each of its points, which may come in any order. It is exact for
  // straight lines, parabolas, exponentials and a diode's law, however far apart the points lie.
  // Points without a value get none, and neither does a single one.
  Vector slopes(const Vector &x, const Vector &y);
}
