#pragma once

#include "driver/runs/known_errors.h"

namespace boltzsweep
{
  // Estimates the discretisation error of steady states on one mesh, by solving on the others that
  // the family names for it.
  class MeshErrorEstimator
  {
  public:
    MeshErrorEstimator(const Setup &setup, const Family &family, const Grid &grid);

    // Solve on the other meshes. Each is a guess for the next, and the last for `own`. A failure
    // there makes the estimate infinite. After each, `show_progress` gets the share of the work
    // that is done, in which the given mesh has a part too.
    SolveReport solve(std::optional<double> bias, Calculation &own,
                      const std::function<void(double)> &show_progress = {});

    // The error of `solved`, which has the given mesh and is at the same bias.
    MeshError error_of(const Calculation &solved) const;

    void serialize(Archive &archive);

  private:
    struct Other
    {
      Family::Comparison comparison;
      std::unique_ptr<Calculation> calculation;
    };

    const Setup &setup;
    const Family &family;
    double total_work; // measured by the memory of all meshes
    std::vector<Other> others;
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

  // `grid`, refined until it suits the steady states at the setup's lowest and highest bias.
  AdaptedGrid adapt_to_biases(const Setup &setup, const Family &family, const Grid &grid);
}
