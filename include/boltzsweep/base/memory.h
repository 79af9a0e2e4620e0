#pragma once

namespace boltzsweep
{
  /// The bytes that this process may use: the machine's, or less under a container's or the
  /// shell's limit.
  double usable_memory();
}
