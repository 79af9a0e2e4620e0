#pragma once

#include "drift_diffusion/track.h"
#include "general_family/plane/plane_drift_diffusion.h"

#include <boltzsweep/output/record.h>

namespace boltzsweep::general
{
  // Computes the drift-diffusion answer alongside a kinetic run in a plane, for
  // `Output/Drift-diffusion`. Its scheme is of lower order, so it cuts up the kinetic cells as far
  // as its direct solver can afford.
  class PlaneComparison final : public DriftDiffusionTrack<PlaneDriftDiffusion::Solution>
  {
  public:
    // `setup` and `curves` must outlive this object.
    PlaneComparison(const Setup &setup, const std::array<Vector, 2> &kinetic_nodes,
                    VelocityCurves &curves);

    // Solve for the steady state at a sweep's bias, or at the contacts' own at time zero.
    void solve_steady(std::optional<double> bias);

    // Start a transient from the state without space charge.
    void start_neutral() { now = equations.neutral_state(std::nullopt); }

    // The terminals' currents, as columns for the history and the summary.
    Record totals() const;

    // Add the drift-diffusion profiles to the rows of the kinetic ones.
    void add_to(std::vector<Record> &profiles) const;

  private:
    using Solution = PlaneDriftDiffusion::Solution;

    std::optional<Solution> step(double time, double rate, const Solution &history) const override;

    void serialize_currents(Archive &archive, const std::string &group,
                            Solution &solution) const override
    {
      archive.exchange(group + "currents", solution.currents);
    }

    const Setup &setup;
    unsigned int n_pieces; // of a kinetic cell, along each axis
    PlaneDriftDiffusion equations;
  };
}
