#pragma once

#include <cstddef>

namespace boltzsweep
{
  /// Allow `n` threads; one is the default. There are two half-spaces, so at most two are used.
  void set_thread_limit(unsigned int n);

  /// Whether work on a mesh of `n_cells` cells is allowed a second thread and repays waking it.
  bool worth_two_threads(std::size_t n_cells);

  /// Call `task(context, 0)` here and `task(context, 1)` on the second thread, and wait for both.
  /// The task must not throw. Nothing is allocated after the first call.
  void run_side_by_side(void (*task)(const void *, unsigned int), const void *context);

  /// Call `task(0)` and `task(1)`, side by side if worth_two_threads().
  template <typename Task>
  void for_both_halves(const std::size_t n_cells, const Task &task)
  {
    if (worth_two_threads(n_cells))
      run_side_by_side([](const void *context, const unsigned int half)
                       { (*static_cast<const Task *>(context))(half); },
                       &task);
    else
    {
      task(0U);
      task(1U);
    }
  }
}
