#pragma once

#include <string>

namespace boltzsweep
{
  // How the program ends.
  struct Ending
  {
    enum ExitStatus
    {
      done = 0,
      solver_failed = 1,
      bad_input = 2,
      cannot_write = 3,
      interrupted = 128 // plus the number of the signal
    };

    // The line that tells the user.
    std::string line() const { return "boltzsweep: " + message; }

    int status = done;
    std::string message;
    std::string key; // of bad input; the message then begins with it
  };

  // Call this while an exception is being handled.
  Ending ending_for_exception();

  // Throw an exception that leads to this ending.
  [[noreturn]] void throw_for(const Ending &ending);
}
