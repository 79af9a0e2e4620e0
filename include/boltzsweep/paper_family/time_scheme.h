#pragma once

#include <boltzsweep/paper_family/implicit_solver.h>

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace boltzsweep
{
  /// The outcome of trying one step.
  struct StepAttempt
  {
    SolveReport report;                  ///< The report of all its stages together.
    double rate = 0;                     ///< One over the effective step of the last stage.
    const Distribution *error = nullptr; ///< If asked for, the local error of a first-order step.

    /// The whole state whose distribution `error` points to, if the scheme has also estimated the
    /// errors of the field and the fluxes. Error control then watches those too.
    const State *error_state = nullptr;
  };

  /// A time scheme for the paper's model. A step consists of one or more stages, and each stage is
  /// an ImplicitEquation. The scheme combines the states that it knows into the equation's history,
  /// and has an ImplicitSolver solve it. doc/architecture.md has an example.
  class TimeScheme
  {
  public:
    virtual ~TimeScheme() = default;

    /// Try a step from `current` to `time`, and put the new state into `next`. If `estimates_error`
    /// is true, estimate the step's error too. The step may be rejected and tried again with
    /// another time, so a scheme changes its memory of earlier states only in accept().
    virtual StepAttempt attempt(const State &current, double time, bool estimates_error,
                                State &next) = 0;

    /// Accept the last attempt, so that `next` becomes the current state. What `next` holds
    /// afterwards does not matter; it is only room for the following attempt.
    virtual void accept(State &current, State &next) { std::swap(current, next); }

    /// Whether attempt() can estimate its error.
    virtual bool can_estimate_error() const { return false; }

    /// The power of the step with which the error at a given time falls. The estimate `time_error`
    /// relies on it, and is too high if the scheme's true order is higher.
    virtual unsigned int order_of_accuracy() const { return 1; }

    /// Save or restore the earlier states that the scheme keeps.
    virtual void serialize(Archive & /*archive*/) {}
  };

  /// Makes a scheme for a solver, which outlives it.
  using TimeSchemeFactory = std::function<std::unique_ptr<TimeScheme>(ImplicitSolver &)>;

  /// Offer a scheme of your own as the choice `name` of `Time/Scheme`. Call this before the
  /// parameters are read. Throws std::invalid_argument if the name is taken.
  void register_time_scheme(const std::string &name, TimeSchemeFactory factory);

  /// The choices of `Time/Scheme` that take steps.
  std::vector<std::string> time_scheme_names();

  /// Make the scheme that has this `name`. `solver` must outlive it.
  std::unique_ptr<TimeScheme> make_time_scheme(const std::string &name, ImplicitSolver &solver);

  /// The implicit Euler scheme, which is of first order.
  std::unique_ptr<TimeScheme> make_euler(ImplicitSolver &solver);

  /// BDF2, the two-step backward differentiation formula. It is of second order, and allows any
  /// ratio of steps.
  std::unique_ptr<TimeScheme> make_bdf2(ImplicitSolver &solver);

  /// SDIRK2, Alexander's L-stable diagonally implicit Runge-Kutta scheme with two stages. It is of
  /// second order.
  std::unique_ptr<TimeScheme> make_sdirk2(ImplicitSolver &solver);

  /// Try one step of SDIRK2, with `work` as room for its inner stage. BDF2 starts with such a step
  /// under error control.
  StepAttempt attempt_sdirk2(ImplicitSolver &solver, const State &current, double time,
                             bool estimates_error, State &work, State &next);
}
