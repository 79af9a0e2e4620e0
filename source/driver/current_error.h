#pragma once

#include "driver/discrete_model.h"

#include <algorithm>

namespace boltzsweep
{
  // The discretisation error of a steady current, relative to it or to the floor.
  struct CurrentError
  {
    double of_x = 0;
    double of_v = 0;
    double loss = 0;             // through ±v_max
    double scale = 0;            // the current or the floor, as a flux
    bool is_below_floor = false; // although there is a bias

    // The parts may cancel, but are not known well enough to rely on that entirely.
    double total() const
    {
      return std::max(std::abs(of_x + of_v), 0.15 * (std::abs(of_x) + std::abs(of_v))) + loss;
    }
  };

  // Estimates that error from the currents on two more meshes, with twice the cells in x and in v.
  // A large mesh that the user has fixed is compared with coarser ones.
  class CurrentErrorEstimator
  {
  public:
    CurrentErrorEstimator(const Setup &setup, const Mesh &mesh);

    // Solve on those meshes. After a failure there, the estimate is infinite.
    SolveReport solve(std::optional<double> bias);

    // The error of `state`, which is the solution on the given mesh at the same bias.
    CurrentError error_of(const Problem &problem, const State &state) const;

    // The next mesh to try, if the error is too large and the keys leave a choice that helps.
    std::optional<Mesh> finer_mesh(const Mesh &mesh, const CurrentError &error) const;

    void serialize(Archive &archive);

  private:
    DiscreteModel other_model(const Vector &nodes, unsigned int n_v, const Mesh &mesh) const;

    const Setup &setup;
    double width_ratio; // of their cells to the given ones
    std::array<DiscreteModel, 2> others;
    std::array<double, 2> currents = {};
  };

  // `mesh`, refined for the steady currents at the setup's lowest and highest bias. Adds to `work`.
  Mesh adapted_mesh(const Setup &setup, Mesh mesh, SolveReport &work);
}
