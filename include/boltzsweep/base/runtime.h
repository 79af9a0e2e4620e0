#pragma once

#include <memory>

namespace boltzsweep
{
  /// Starts MPI, which Trilinos needs, and ends it. Create one at the top of `main`.
  class Runtime
  {
  public:
    /// Takes the arguments of `main`.
    Runtime(int &argc, char **&argv);
    ~Runtime();

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
