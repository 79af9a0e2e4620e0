#include "tables.h"

#include <boltzsweep/base/runtime.h>

#include <cstdio>
#include <string>
#include <utility>

int main(int argc, char **argv)
{
  using namespace boltzsweep;
  const std::string wanted = argc > 1 ? argv[1] : "";
  if (wanted.empty() || wanted == "processes") // first: a child must not inherit MPI's environment
    time_processes();
  else if (wanted != "sweeps" && wanted != "solves")
  {
    std::fputs("Usage: benchmark [processes | sweeps | solves]\n", stderr);
    return 2;
  }
  const Runtime runtime(argc, argv);
  if (wanted.empty() || wanted == "sweeps")
    time_sweeps();
  if (wanted.empty() || wanted == "solves")
    time_solves();
}
