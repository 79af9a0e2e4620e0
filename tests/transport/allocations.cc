// A sweep allocates nothing, on one thread or on two.

#include "../diodes.h"

#include <boltzsweep/base/runtime.h>
#include <boltzsweep/base/threads.h>
#include <boltzsweep/transport/sweep.h>

#include <atomic>
#include <new>

namespace
{
  std::atomic<unsigned int> n_allocations{0};
}

// Not inlined, so that the compiler sees new and delete as a pair.
[[gnu::noinline]] void *operator new(const std::size_t size)
{
  ++n_allocations;
  return std::malloc(size);
}

void *operator new(const std::size_t size, const std::nothrow_t & /*tag*/) noexcept
{
  return operator new(size);
}

[[gnu::noinline]] void operator delete(void *memory) noexcept
{
  std::free(memory);
}

[[gnu::noinline]] void operator delete(void *memory, std::size_t /*size*/) noexcept
{
  std::free(memory);
}

using namespace boltzsweep;

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  for (const Element element : {Element::Q1, Element::P1})
    for (const unsigned int n_threads : {1, 2})
    {
      set_thread_limit(n_threads);
      const Problem problem(diode("silicon"), diode_mesh(320, element));
      const State state = problem.initial_state();
      SweepResult result(problem.mesh());
      Distribution f(problem.mesh());

      n_allocations = 0;
      const auto sweep = make_sweep(problem);
      sweep->solve({}, state.unknowns, result, &f);
      check(n_allocations > 0, "the library's allocations are counted");

      n_allocations = 0;
      sweep->solve({1, &state.f, 1}, state.unknowns, result, &f);
      sweep->solve({}, state.unknowns, result, nullptr);
      const unsigned int count = n_allocations;
      check(count == 0, "a sweep allocates nothing");
    }
  passed("allocations");
}
