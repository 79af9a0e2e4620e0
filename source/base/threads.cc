#include <boltzsweep/base/threads.h>

#include "base/parallel.h"
#include "base/simd.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/parallel.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace boltzsweep
{
  namespace
  {
    std::atomic<unsigned int> thread_limit{1};

    // A task scheduler allocates for each task and sleeps between them; sweeps follow each other
    // within a millisecond, so this thread stays awake that long.
    class SecondThread
    {
    public:
      SecondThread() : thread([this] { serve(); }) {}

      ~SecondThread()
      {
        task = nullptr;
        announce(true);
        thread.join();
      }

      void run(void (*new_task)(const void *, unsigned int), const void *new_context)
      {
        task = new_task;
        context = new_context;
        announce(true);
        new_task(new_context, 0);
        await(false);
      }

    private:
      void serve()
      {
        for (await(true); task != nullptr; await(true))
        {
          task(context, 1);
          announce(false);
        }
      }

      void announce(const bool state)
      {
        {
          const std::lock_guard lock(mutex);
          busy = state;
        }
        changed.notify_one();
      }

      void await(const bool state)
      {
        const auto bedtime = std::chrono::steady_clock::now() + std::chrono::milliseconds(1);
        while (busy != state && std::chrono::steady_clock::now() < bedtime)
          std::this_thread::yield();
        std::unique_lock lock(mutex);
        changed.wait(lock, [&] { return busy == state; });
      }

      void (*task)(const void *, unsigned int) = nullptr;
      const void *context = nullptr;
      std::atomic<bool> busy{false};
      std::mutex mutex;
      std::condition_variable changed;
      std::thread thread;
    };
  }

  void set_thread_limit(const unsigned int n)
  {
    thread_limit = n;
  }

  void for_ranges(const std::size_t n, const std::size_t grain,
                  const std::function<void(std::size_t, std::size_t)> &work)
  {
    const auto run = [&work](const std::size_t first, const std::size_t end)
    {
      [[maybe_unused]] const FlushDenormals flush; // a setting of each thread
      work(first, end);
    };
    if (thread_limit == 1 || n <= grain)
      return run(0, n);

    // deal.II's threads take time to start, so only a run that has work for them does that.
    static std::atomic<unsigned int> started_for = 1;
    if (const unsigned int limit = thread_limit; started_for.exchange(limit) != limit)
      dealii::MultithreadInfo::set_thread_limit(limit);
    dealii::parallel::apply_to_subranges(std::size_t(0), n, run, grain);
  }

  bool worth_two_threads(const std::size_t n_cells)
  {
    return thread_limit > 1 && n_cells >= 100000;
  }

  void run_side_by_side(void (*task)(const void *, unsigned int), const void *context)
  {
    thread_local SecondThread second_thread;
    second_thread.run(task, context);
  }
}
