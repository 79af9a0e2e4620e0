#include "base/huge_pages.h"

#include <sys/mman.h>

#include <memory>

namespace boltzsweep
{
  namespace
  {
    constexpr std::size_t huge_page = std::size_t(2) << 20;

    void reserve_on_huge_pages(Vector &values, const std::size_t size)
    {
      if (values.capacity() >= size)
        return;
      values.reserve(size);
#ifdef MADV_HUGEPAGE
      void *first = values.data();
      std::size_t bytes = size * sizeof(double);
      if (std::align(huge_page, huge_page, first, bytes) != nullptr)
        madvise(first, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
    }
  }

  void resize_on_huge_pages(Vector &values, const std::size_t size)
  {
    reserve_on_huge_pages(values, size);
    values.resize(size);
  }

  void move_to_huge_pages(Vector &values)
  {
    if (values.size() * sizeof(double) < 2 * huge_page)
      return;
    Vector moved;
    reserve_on_huge_pages(moved, values.size());
    moved.assign(values.begin(), values.end());
    values.swap(moved);
  }
}
