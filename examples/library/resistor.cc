// Sets a silicon resistor up in C++, finds its steady state, and compares the current with Ohm's
// law as the resistor grows longer than the mean free path.

#include <boltzsweep/base/runtime.h>
#include <boltzsweep/model/device.h>
#include <boltzsweep/paper_family/steady_state.h>

#include <cstdio>

int main(int argc, char **argv)
{
  using namespace boltzsweep;
  const Runtime runtime(argc, argv);

  constexpr double doping = 1e16;   // cm⁻³
  constexpr double mobility = 1000; // cm²/Vs
  constexpr double bias = 0.05;     // V
  double share_of_ohm = 0;
  for (const double length : {0.1, 1., 10.}) // µm
  {
    Device device;
    device.length = length;
    device.doping = doping; // or a Function of x
    device.mobility = mobility;
    device.bias = bias;

    // 400 × 100 cells, with speeds up to 1 µm/ps.
    Problem problem(device.model(), Mesh::uniform(0, length, 400, 1, 100));
    ImplicitSolver solver(problem, SolverSettings());
    State state = problem.initial_state();
    const SolveReport report = solve_steady_state(solver, cold_start(solver, state), state);
    if (report.status != Status::converged)
      return 1;

    const double current = device.units().current * state.face_flux.back();
    share_of_ohm = current / (1.602176634e-19 * doping * mobility * bias / (1e-4 * length));
    std::printf("%4g um: %7.1f A/cm^2, %.3f of Ohm's law, after %u sweeps\n", length, current,
                share_of_ohm, report.sweeps);
  }
  return share_of_ohm > 0.99 && share_of_ohm < 1 ? 0 : 1;
}
