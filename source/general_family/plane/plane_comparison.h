#pragma once

#include "drift_diffusion/track.h"
#include "general_family/plane/plane_drift_diffusion.h"

namespace boltzsweep::general
{
  // The comparison in two dimensions. Its scheme is of lower order, so it cuts up the kinetic cells
  // as far as its direct solver can afford.
  class PlaneComparison final : public DriftDiffusionTrack<PlaneDriftDiffusion::Solution>
  {
  public:
    // `setup` and `curves` must outlive this object.
    PlaneComparison(const Setup &setup, const SpaceMesh<2> &kinetic, VelocityCurves &curves);

    void solve_steady(std::optional<double> bias) override;
    void start_neutral() override { now = equations.neutral_state(std::nullopt); }
    Record totals() const override;
    void add_to(std::vector<Record> &profiles) const override;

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
    mutable std::optional<Solution> steady; // at the biases of the last step
  };
}
