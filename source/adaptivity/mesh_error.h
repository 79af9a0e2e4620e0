#pragma once

#include "adaptivity/known_errors.h"

namespace boltzsweep
{
  // Estimates the discretisation error of steady states on one mesh, by solving on the others that
  // the family names for it.
  class MeshErrorEstimator
  {
  public:
    MeshErrorEstimator(const Setup &setup, const Family &family, const Grid &grid);

    // The estimator for the next mesh of the same bias. If solves are costly, its first one starts
    // from `solved`, or without that from the last of these meshes.
    MeshErrorEstimator successor(const Grid &grid, const Calculation *solved) const;

    // As Calculation::start_near(), for the first of the other meshes.
    void start_near(const Calculation &solved) { others.front().calculation->start_near(solved); }

    // Solve on the other meshes. Each is a guess for the next, and one for `own`. A failure
    // there leaves the error unknown.
    SolveReport solve(std::optional<double> bias, Calculation &own);

    // After solve(), as Family::foreseen_error().
    std::optional<MeshError> foreseen_error(const Grid &grid,
                                            const std::optional<double> bias) const
    {
      return answers.size() < others.size() ? std::nullopt
                                            : family.foreseen_error(grid, bias, answers);
    }

    // The error of `solved`, which has the given mesh and is at the same bias.
    MeshError error_of(const Calculation &solved, std::optional<double> bias);

    void serialize(Archive &archive);

  private:
    struct Other
    {
      Family::Comparison comparison;
      std::unique_ptr<Calculation> calculation;
    };

    const Setup &setup;
    const Family &family;
    std::vector<Other> others;
    std::vector<Family::Comparison> for_refinement;
    std::vector<Answer> answers; // fewer than those, if one has failed
  };

  // Whether finer meshes have shown that the profiles are right, or nothing put them in doubt.
  bool confirms_profiles(const Setup &setup, const MeshError &error);

  struct AdaptedGrid
  {
    Grid grid;
    bool profiles_are_confirmed = false;
    SolveReport work;
    KnownErrors errors;
  };

  // `grid`, refined until it suits the steady states at these biases.
  AdaptedGrid adapt_to_biases(const Setup &setup, const Family &family, const Grid &grid,
                              const std::set<double> &biases);
}
