#pragma once

#include "drift_diffusion/equations.h"
#include "drift_diffusion/track.h"

#include <boltzsweep/model/units.h>
#include <boltzsweep/output/record.h>

namespace boltzsweep
{
  // Computes the drift-diffusion answer alongside a kinetic run, for `Output/Drift-diffusion`. Its
  // scheme is of lower order, so its columns are a quarter as wide as the kinetic ones.
  class DriftDiffusionComparison final : public DriftDiffusionTrack<DriftDiffusionSolution>
  {
  public:
    // Gives the equations at a time, on nodes_for() the kinetic mesh.
    using Source = std::function<DriftDiffusionEquations(double time)>;

    // `units` must outlive this object. `epsilon` turns a current into a flux.
    DriftDiffusionComparison(Vector kinetic_nodes, Source equations_at, const Units &units,
                             double epsilon);

    static Vector nodes_for(const Vector &kinetic_nodes);

    // Solve for the steady state of the equations at time zero.
    void solve_steady();

    // Start a transient from the state without space charge.
    void start_neutral();

    // The current, as a column for the history and the summary.
    Record totals() const;

    // Add the drift-diffusion profiles to the rows of the kinetic ones.
    void add_to(std::vector<Record> &profiles) const;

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
