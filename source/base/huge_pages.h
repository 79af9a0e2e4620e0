#pragma once

#include <boltzsweep/base/linear.h>

namespace boltzsweep
{
  // A sweep in two dimensions jumps about in its unknowns, and would wait for the processor to look
  // up small pages. These ask the operating system for huge ones, if the vector is large.

  // Only new memory gets them.
  void resize_on_huge_pages(Vector &values, std::size_t size);

  void move_to_huge_pages(Vector &values);
}
