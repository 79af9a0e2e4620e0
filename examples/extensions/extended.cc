// The whole program boltzsweep, with one more choice for each of three keys. extended.prm chooses
// them.

#include "parts.h"

#include <boltzsweep/driver/program.h>
#include <boltzsweep/paper_family/accelerators.h>
#include <boltzsweep/paper_family/transport_methods.h>

#include <cstdio>

int main(int argc, char **argv)
{
  using namespace boltzsweep;
  unsigned int n_sweeps = 0;
  register_accelerator("overrelaxation", [](const Problem &, const SolverSettings &)
                       { return std::make_unique<Overrelaxation>(); });
  register_time_scheme("Midpoint",
                       [](ImplicitSolver &solver) { return std::make_unique<Midpoint>(solver); });
  register_transport("counted", [&n_sweeps](const Problem &problem)
                     { return std::make_unique<CountedSweep>(problem, n_sweeps); });

  const int status = run_program(argc, argv);
  if (n_sweeps > 0)
    std::printf("CountedSweep ran %u times, for the run and its error estimates\n", n_sweeps);
  return status;
}
