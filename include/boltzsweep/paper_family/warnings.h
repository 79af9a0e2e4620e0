#pragma once

#include <boltzsweep/output/warning_list.h>
#include <boltzsweep/paper_family/implicit_solver.h>

namespace boltzsweep
{
  /// Looks for signs that an answer of the paper's model is less accurate than it seems. Each
  /// warning names the key to change.
  class Warnings : public WarningList
  {
  public:
    /// `solver` must outlive this object.
    explicit Warnings(const ImplicitSolver &solver) : solver(solver) {}

    /// Make the checks that are cheap enough for every step: of the iteration's error, and of
    /// electrons lost through the largest speed. `step` is the length of the step, or zero for a
    /// steady state.
    void check_step(const State &state, const SolveReport &report, double step);

    /// Make the checks for the end of a run, which are check_velocity_cells() and
    /// check_resolution().
    void check_result(const State &state);

    /// Check that the velocity cells resolve the Maxwellian and reach into its tails.
    void check_velocity_cells();

    /// Look for space charge in cells much wider than a Debye length, and for a markedly negative
    /// distribution. This reads all of f.
    void check_resolution(const State &state);

    /// Save or restore the warnings so far.
    void serialize(Archive &archive);

  private:
    void check_iteration(const SolveReport &report);
    void check_loss(const State &state, double step);

    const ImplicitSolver &solver;
    double lost_mass = 0;
  };
}
