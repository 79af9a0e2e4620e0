#pragma once

#include <boltzsweep/solvers/corrector.h>
#include <boltzsweep/solvers/solver_settings.h>

#include <vector>

namespace boltzsweep
{
  /// The choices of `Solver/Accelerator`.
  std::vector<std::string> accelerator_names();

  /// The corrector that `settings` name, or null for none. `problem` must outlive it.
  std::unique_ptr<Corrector> make_corrector(const Problem &problem, const SolverSettings &settings);

  /// Our moment accelerator (doc/method.md).
  std::unique_ptr<Corrector> make_moment_corrector(const Problem &problem,
                                                   const SolverSettings &settings);

  /// The paper's drift-diffusion synthetic accelerator. Throws an InputError where ω vanishes.
  std::unique_ptr<Corrector> make_ddsa_corrector(const Problem &problem,
                                                 const SolverSettings &settings);
}
