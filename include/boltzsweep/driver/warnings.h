#pragma once

#include <boltzsweep/solvers/implicit_solver.h>

#include <map>

namespace boltzsweep
{
  /// Looks for signs that a run's answer is less accurate than it seems. Each warning names the key
  /// to change, and is given once.
  class Warnings
  {
  public:
    /// `solver` must outlive this object.
    explicit Warnings(const ImplicitSolver &solver) : solver(solver) {}

    /// The cheap checks, for every step of length `step`; zero stands for the steady state.
    void check_step(const State &state, const SolveReport &report, double step);

    /// The checks that read all of f.
    void check_result(const State &state);

    /// The check of a current's estimated relative `error`, which is infinite if unknown.
    void check_current_error(double error, double tolerance);

    /// Give a warning, unless there is one of that `kind`.
    void add(const std::string &kind, const std::string &text) { by_kind.emplace(kind, text); }

    /// Save or restore the warnings so far.
    void serialize(Archive &archive);

    /// The warnings so far.
    std::vector<std::string> all() const;

  private:
    const ImplicitSolver &solver;
    std::map<std::string, std::string> by_kind;
    double lost_mass = 0;
  };
}
