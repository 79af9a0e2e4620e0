#include "driver/studies/interrupt_relay.h"

#include <boltzsweep/base/interrupts.h>

#include <csignal>
#include <fstream>

namespace boltzsweep
{
  namespace
  {
    void watch(const std::filesystem::path &file, const std::future<void> &end)
    {
      while (end.wait_for(std::chrono::milliseconds(500)) == std::future_status::timeout)
      {
        if (pending_interrupt() != 0)
        {
          std::ofstream(file, std::ios::app) << std::to_string(pending_interrupt()) + '\n';
          return;
        }
        if (int signal = 0; std::ifstream(file) >> signal)
        {
          std::raise(signal);
          return;
        }
      }
    }
  }

  InterruptRelay::InterruptRelay(const std::filesystem::path &file)
      : watcher(watch, file, end.get_future())
  {
  }

  InterruptRelay::~InterruptRelay()
  {
    end.set_value();
    watcher.join();
  }
}
