#include <boltzsweep/base/interrupts.h>

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace boltzsweep
{
  namespace
  {
    std::atomic<int> received{0};
  }

  void catch_interrupts()
  {
    for (const int signal : {SIGINT, SIGTERM})
      std::signal(signal, [](const int number) { received = number; });
    std::signal(SIGXFSZ, SIG_IGN); // a limit on the size of files is then an error like a full disk
  }

  int pending_interrupt()
  {
    return received;
  }
}
