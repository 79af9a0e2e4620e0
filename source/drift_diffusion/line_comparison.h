#pragma once

#include "drift_diffusion/equations.h"
#include "drift_diffusion/track.h"

#include <boltzsweep/model/units.h>

namespace boltzsweep
{
  // The comparison in one dimension. Its scheme is of lower order, so its columns are a quarter as
  // wide as the kinetic ones.
  class LineComparison final : public DriftDiffusionTrack<DriftDiffusionSolution>
  {
  public:
    // Gives the equations at a time, or at a sweep's bias, on nodes_for() the kinetic mesh.
    using Source = std::function<DriftDiffusionEquations(double time, std::optional<double> bias)>;

    // `units` must outlive this object. `epsilon` turns a current into a flux.
    LineComparison(Vector kinetic_nodes, Source equations_at, const Units &units, double epsilon);

    static Vector nodes_for(const Vector &kinetic_nodes);

    void solve_steady(std::optional<double> bias) override;
    void start_neutral() override;
    Record totals() const override;
    void add_to(std::vector<Record> &profiles) const override;

  private:
    std::optional<DriftDiffusionSolution>
    step(double time, double rate, const DriftDiffusionSolution &history) const override;
    void serialize_currents(Archive &archive, const std::string &group,
                            DriftDiffusionSolution &solution) const override;

    Vector kinetic_nodes;
    Source equations_at;
    const Units &units;
    double epsilon;
  };
}
