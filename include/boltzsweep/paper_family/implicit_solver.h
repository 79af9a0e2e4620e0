#pragma once

#include <boltzsweep/paper_family/corrector.h>
#include <boltzsweep/paper_family/problem.h>
#include <boltzsweep/solvers/solve_report.h>
#include <boltzsweep/solvers/solver_settings.h>

#include <memory>
#include <string>

namespace boltzsweep
{
  /// The equation of one implicit stage. If the model is written as ∂t f = F(f, t), it is
  ///
  ///     rate (f − history) = F(f, time).
  ///
  /// For an implicit Euler step of length Δt, the rate is 1/Δt and the history is the state before
  /// the step. Other schemes combine several known states into the history.
  struct ImplicitEquation
  {
    double time;           ///< The time at which the model's data are evaluated.
    double rate;           ///< One over the effective step; zero for the steady state.
    const State &history;  ///< The known part; only its f, density and field are read.
    const Unknowns &guess; ///< Where the iteration starts, unless earlier solves suggest better.

    /// Solves that are given the same number (0 or 1) are taken to follow each other smoothly in
    /// time, so the solver predicts each from those before it. Use 0 for the stage that ends a
    /// step, 1 for an inner stage, and nothing for a solve that stands alone.
    std::optional<unsigned int> sequence;

    /// A looser tolerance than the settings', for a solve whose result is only a guess.
    std::optional<double> tolerance = std::nullopt;
  };

  /// The two parts of an iteration that you may replace with your own.
  struct SolverParts
  {
    std::unique_ptr<Transport> transport; ///< Carries out each sweep.
    std::unique_ptr<Corrector> corrector; ///< Improves the result of each sweep.
  };

  /// Solves the nonlinear equation of an implicit stage or of a steady state.
  ///
  /// It iterates on the paper's NLS or NEST map, with Picard's iteration or Anderson mixing, as
  /// SolverSettings choose. Each iteration is a sweep by a Transport and an estimate of the
  /// remaining error by a Corrector.
  class ImplicitSolver
  {
  public:
    /// `problem` must outlive the solver, which sets its time.
    ImplicitSolver(Problem &problem, const SolverSettings &settings);

    /// The same with parts of your own. Those that are null are made as the settings say.
    ImplicitSolver(Problem &problem, const SolverSettings &settings, SolverParts parts);
    ~ImplicitSolver();

    /// Solve into `result`, which must not be the history and is undefined after a failure.
    SolveReport solve(const ImplicitEquation &equation, State &result);

    /// Whether a solve that fails is to be tried again in another way (see Recovery).
    bool recovers() const;

    /// Whether the stopping test estimates the error, and not only the residual.
    bool estimates_error() const;

    /// The settings with which the solver was made.
    const SolverSettings &settings() const;

    /// The problem that is solved. A time scheme may set its time.
    Problem &problem() const;

    /// Save or restore what one solve passes on to the next.
    void serialize(Archive &archive);

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
