#pragma once

#include <cstddef>
#include <vector>

namespace boltzsweep
{
  /// Memory aligned for any vector register; large blocks ask for huge pages.
  void *allocate_aligned(std::size_t bytes);

  /// Release what allocate_aligned() gave.
  void free_aligned(void *memory) noexcept;

  /// The standard allocator interface to allocate_aligned().
  template <typename T>
  struct AlignedAllocator
  {
    using value_type = T; ///< What is allocated.

    AlignedAllocator() = default;

    /// Allocators of all types share one heap.
    template <typename U>
    explicit AlignedAllocator(const AlignedAllocator<U> & /*other*/)
    {
    }

    /// Room for `n` values.
    T *allocate(std::size_t n) { return static_cast<T *>(allocate_aligned(n * sizeof(T))); }

    /// Give the room back.
    void deallocate(T *memory, std::size_t /*n*/) noexcept { free_aligned(memory); }

    /// Always equal.
    bool operator==(const AlignedAllocator & /*other*/) const { return true; }

    /// Never different.
    bool operator!=(const AlignedAllocator & /*other*/) const { return false; }
  };

  /// Numbers that the vectorised kernels read and write.
  using AlignedArray = std::vector<double, AlignedAllocator<double>>;
}
