#pragma once

#include <boltzsweep/paper_family/corrector.h>
#include <boltzsweep/solvers/solver_settings.h>

#include <functional>
#include <vector>

namespace boltzsweep
{
  /// Makes a corrector for a problem, which outlives it.
  using CorrectorFactory =
      std::function<std::unique_ptr<Corrector>(const Problem &, const SolverSettings &)>;

  /// Offer a corrector of your own as the choice `name` of `Solver/Accelerator`. Call this before
  /// the parameters are read. Throws std::invalid_argument if the name is taken.
  void register_accelerator(const std::string &name, CorrectorFactory factory);

  /// The choices of `Solver/Accelerator`.
  std::vector<std::string> accelerator_names();

  /// Make the corrector that `settings` name. It is null for the choice `none`. `problem` must
  /// outlive it.
  std::unique_ptr<Corrector> make_corrector(const Problem &problem, const SolverSettings &settings);

  /// The moment accelerator, which is the default and is not in the paper. It solves for two
  /// velocity moments of the error in each half-space, together with the error of the field
  /// (doc/method.md).
  std::unique_ptr<Corrector> make_moment_corrector(const Problem &problem,
                                                   const SolverSettings &settings);

  /// The paper's drift-diffusion synthetic accelerator, DDSA (Section 4.2). It takes the error
  /// after a sweep to be M φ, where φ solves the drift-diffusion equation (4.7). Throws an
  /// InputError if the collision frequency vanishes anywhere.
  std::unique_ptr<Corrector> make_ddsa_corrector(const Problem &problem,
                                                 const SolverSettings &settings);
}
