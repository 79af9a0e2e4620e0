#pragma once

#include <functional>

namespace boltzsweep
{
  // Call work(first, end) for ranges that together cover 0 to n, on as many threads as
  // set_thread_limit() allows. No range is cut that has `grain` items or fewer. Calls may be
  // nested.
  void for_ranges(std::size_t n, std::size_t grain,
                  const std::function<void(std::size_t first, std::size_t end)> &work);

  // The same for light work on each of n items, such as cells.
  template <typename Work>
  void for_each_index(const std::size_t n, const Work &work)
  {
    constexpr std::size_t grain = 128;
    for_ranges(n, grain,
               [&work](const std::size_t first, const std::size_t end)
               {
                 for (std::size_t k = first; k < end; ++k)
                   work(k);
               });
  }
}
