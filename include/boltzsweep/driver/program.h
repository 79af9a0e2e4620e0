#pragma once

namespace boltzsweep
{
  /// The program `boltzsweep`: takes the arguments of `main` and returns its exit status.
  int run_program(int argc, char **argv);
}
