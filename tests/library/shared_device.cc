// Ranks that share a device get what each gets alone.

#include "devices.h"

#include <boltzsweep/base/runtime.h>

using namespace boltzsweep;

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  const DeviceDefinition device = transistor();
  Numerics numerics(device, /*tolerance=*/0.03);
  numerics.solver.tolerance = 1e-6;
  DeviceSolver alone(device, numerics), shared(device, numerics, nullptr, Communicator::world());
  for (const double gate : {0.4, 0.42})
  {
    for (DeviceSolver *solver : {&alone, &shared})
      solve_at(*solver, {{"drain", 0.2}, {"gate", gate}});
    check_close(shared.current("drain"), alone.current("drain"), 1e-4, "the current");
    check_close(shared.charge("gate"), alone.charge("gate"), 1e-4, "the charge");
  }
  check_distribution(shared);
  if (Runtime::rank() == 0)
    passed("a shared device");
}
