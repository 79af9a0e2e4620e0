#pragma once

#include <cstddef>

namespace boltzsweep
{
  /// Allow up to `n` threads; the default is one. In the paper's model each thread takes one of the
  /// half-spaces v > 0 and v < 0, so at most two are used.
  void set_thread_limit(unsigned int n);

  /// Whether a second thread is allowed, and a mesh of `n_cells` cells is large enough to repay the
  /// time that it takes to wake it.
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
