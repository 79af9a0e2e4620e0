#pragma once

#include "general_family/transport/plane_kernel.h"

#include <algorithm>
#include <vector>

namespace boltzsweep::general
{
  // The list for Diagonal::upcoming.
  class Upcoming
  {
  public:
    void clear() { count = 0; }

    // There are `n_pieces` pieces of that size, `stride` apart.
    void add(const double *first, const std::size_t size, const std::size_t n_pieces = 1,
             const std::size_t stride = 0)
    {
      constexpr std::size_t run = kernels::lines_in_a_run * kernels::numbers_in_a_line;
      if (const std::size_t most = count + n_pieces * (size / run + 2); starts.size() < most)
        starts.resize(most);
      const double **next = &starts[count];

      // The last run ends with the last line.
      const std::size_t last = size - std::min(size, run - kernels::numbers_in_a_line + 1);
      for (std::size_t piece = 0; piece < n_pieces; ++piece)
      {
        for (std::size_t k = 0; k < last; k += run)
          *next++ = first + piece * stride + k;
        *next++ = first + piece * stride + last;
      }
      count = next - starts.data();
    }

    const double *const *runs() const { return starts.data(); }
    std::size_t size() const { return count; }

  private:
    std::vector<const double *> starts;
    std::size_t count = 0;
  };

  // A prefetch stalls until the processor has looked up its page. Those that follow each other
  // closely wait together.
  inline void look_up_pages(const double *first, const std::size_t size)
  {
    constexpr std::size_t page = 4096 / sizeof(double);
    for (std::size_t k = 0; k < size; k += page)
      __builtin_prefetch(first + k, 0, 2);
    __builtin_prefetch(first + size - 1, 0, 2);
  }

}
