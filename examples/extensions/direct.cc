// Passes the parts to a solver and an integrator directly, without names or a parameter file.
// An empty slab between two reservoirs of density 1 fills to that density.

#include "parts.h"

#include <boltzsweep/base/runtime.h>
#include <boltzsweep/paper_family/time_integrator.h>

#include <cstdio>

int main(int argc, char **argv)
{
  using namespace boltzsweep;
  const Runtime runtime(argc, argv);

  Model model;
  model.prescribed_field = 0.;
  model.initial_distribution = 0.;
  Problem problem(model,
                  Mesh::uniform(/*x_min=*/0, /*x_max=*/1, /*n_x=*/10, /*v_max=*/6, /*n_v=*/32));

  unsigned int n_sweeps = 0;
  SolverParts parts;
  parts.transport = std::make_unique<CountedSweep>(problem, n_sweeps);
  parts.corrector = std::make_unique<Overrelaxation>();
  ImplicitSolver solver(problem, SolverSettings(), std::move(parts));

  TimeSettings time;
  time.final_time = 20;
  time.step = 0.1;
  TimeIntegrator integrator(solver, time, std::make_unique<Midpoint>(solver));

  State state = problem.initial_state();
  while (!integrator.is_finished(state))
    if (integrator.advance(state, time.final_time).report.status != Status::converged)
      return 1;

  const double mass = problem.mesh().integral(state.unknowns.density);
  std::printf("The slab holds the mass %.5f after %u sweeps\n", mass, n_sweeps);
  return n_sweeps > 0 && std::abs(mass - 1) < 1e-3 ? 0 : 1;
}
