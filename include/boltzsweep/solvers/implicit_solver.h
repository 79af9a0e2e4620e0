#pragma once

#include <boltzsweep/discretization/problem.h>
#include <boltzsweep/solvers/fixed_point.h>
#include <boltzsweep/solvers/solver_settings.h>

#include <memory>
#include <string>

namespace boltzsweep
{
  /// The equation rate (f − history) = ∂t f(time), with ∂t f as the model gives it.
  struct ImplicitEquation
  {
    double time;           ///< When the data are evaluated.
    double rate;           ///< One over the effective step; zero for the steady state.
    const State &history;  ///< Only its distribution, density and field count.
    const Unknowns &guess; ///< Where the iteration starts, unless earlier solves suggest better.

    /// Solves with the same number (0 or 1) form a smooth sequence, from which the next one is
    /// predicted. Empty for a solve that stands alone.
    std::optional<unsigned int> sequence;

    /// A looser tolerance than the settings', for a solve whose result is only a guess.
    std::optional<double> tolerance = std::nullopt;
  };

  /// The course of one or more solves, which make up a step.
  struct SolveReport : IterationReport
  {
    double sweep_seconds = 0;       ///< Wall time inside sweeps.
    double mass_defect = 0;         ///< By how much the mass misses its balance, relative to it.
    double contraction = 0;         ///< The observed rate of the last solve.
    std::vector<std::string> notes; ///< What recovery did, or why the solve failed, for the log.

    /// Add the work of a `later` solve, and take over its outcome.
    void append(const SolveReport &later);
  };

  /// Solves the nonlinear equations of implicit steps and steady states.
  class ImplicitSolver
  {
  public:
    /// `problem` must outlive the solver, which sets its time.
    ImplicitSolver(Problem &problem, const SolverSettings &settings);
    ~ImplicitSolver();

    /// Solve into `result`, which must not be the history and is undefined after a failure.
    SolveReport solve(const ImplicitEquation &equation, State &result);

    /// Whether failures are to be met by other attempts.
    bool recovers() const;

    /// Whether the stopping test estimates the error, and not only the residual.
    bool estimates_error() const;

    /// The settings.
    const SolverSettings &settings() const;

    /// The problem.
    Problem &problem() const;

    /// Save or restore what one solve passes on to the next.
    void serialize(Archive &archive);

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
