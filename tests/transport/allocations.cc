// A sweep allocates nothing, on one thread or on two.

#include "../diodes.h"

#include <boltzsweep/base/aligned_array.h>
#include <boltzsweep/base/runtime.h>
#include <boltzsweep/base/threads.h>
#include <boltzsweep/paper_family/sweep.h>

#include <malloc.h>

#include <atomic>
#include <cerrno>

namespace
{
  std::atomic<unsigned int> n_allocations{0};
}

// Counting the C library's allocations covers every form of `new` as well.
#ifdef __SANITIZE_ADDRESS__
// AddressSanitizer has its own allocator, which calls this.
extern "C" void __sanitizer_malloc_hook(const volatile void * /*memory*/, std::size_t /*size*/)
{
  ++n_allocations;
}
#else
extern "C"
{
  // The names under which glibc's functions stay in reach once they are replaced.
  void *__libc_malloc(std::size_t size);
  void *__libc_calloc(std::size_t count, std::size_t size);
  void *__libc_realloc(void *memory, std::size_t size);
  void *__libc_memalign(std::size_t alignment, std::size_t size);

  void *malloc(const std::size_t size) noexcept
  {
    ++n_allocations;
    return __libc_malloc(size);
  }

  void *calloc(const std::size_t count, const std::size_t size) noexcept
  {
    ++n_allocations;
    return __libc_calloc(count, size);
  }

  void *realloc(void *memory, const std::size_t size) noexcept
  {
    ++n_allocations;
    return __libc_realloc(memory, size);
  }

  void *memalign(const std::size_t alignment, const std::size_t size) noexcept
  {
    ++n_allocations;
    return __libc_memalign(alignment, size);
  }

  void *aligned_alloc(const std::size_t alignment, const std::size_t size) noexcept
  {
    return memalign(alignment, size);
  }

  int posix_memalign(void **memory, const std::size_t alignment, const std::size_t size) noexcept
  {
    *memory = memalign(alignment, size);
    return *memory != nullptr ? 0 : ENOMEM;
  }
}
#endif

using namespace boltzsweep;

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  n_allocations = 0;
  free_aligned(allocate_aligned(8));
  check(n_allocations > 0, "aligned arrays are counted");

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
