#include <boltzsweep/base/aligned_array.h>

#include <sys/mman.h>

#include <cstdlib>
#include <new>

namespace boltzsweep
{
  void *allocate_aligned(const std::size_t bytes)
  {
    constexpr std::size_t cache_line = 64;
    constexpr std::size_t huge_page = std::size_t(2) << 20;
    const std::size_t alignment = bytes >= huge_page / 2 ? huge_page : cache_line;
    const std::size_t rounded = (bytes / alignment + 1) * alignment;
    void *memory = std::aligned_alloc(alignment, rounded);
    if (memory == nullptr)
      throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    if (alignment == huge_page)
      madvise(memory, rounded, MADV_HUGEPAGE);
#endif
    return memory;
  }

  void free_aligned(void *memory) noexcept
  {
    std::free(memory);
  }
}
