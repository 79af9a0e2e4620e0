#pragma once

namespace boltzsweep
{
  /// Make SIGINT and SIGTERM ask the solvers to stop, instead of ending the process.
  void catch_interrupts();

  /// The signal that has asked for a stop, or zero.
  int pending_interrupt();
}
