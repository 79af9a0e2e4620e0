#pragma once

#include "calculation/family.h"
#include "general_family/adaptivity/plane_mesher.h"

namespace boltzsweep::general
{
  // The error of a steady state on a plane's mesh. In space it is drift-diffusion's error, which
  // finer meshes have shown, plus Richardson's estimate for the kinetic result's departure from
  // that model.
  class PlaneEstimate
  {
  public:
    // `others` are the answers on the first two or three `comparisons`: the coarser mesh, the same
    // with more momenta, and the mesh that is coarser along x alone. All references must outlive
    // this.
    PlaneEstimate(const Setup &setup, PlaneMesher &mesher, const Grid &grid,
                  std::vector<Family::Comparison> comparisons, std::optional<double> bias,
                  const std::vector<Answer> &others);

    // Of the answer on `grid`.
    MeshError of(const Answer &answer) const;

    // The parts that are known without that answer.
    MeshError foreseen() const;

  private:
    using ByAxis = std::array<Eigen::ArrayXd, 2>;

    Eigen::ArrayXd results(const Answer &answer, const Answer &measure) const;
    Eigen::ArrayXd kinetic_error(const Answer &answer, std::size_t comparison) const;
    MeshError combined(ByAxis in_space, const Answer &measure) const;

    const Setup &setup;
    PlaneMesher &mesher;
    const Grid &grid;
    std::vector<Family::Comparison> comparisons;
    std::optional<double> bias;
    const std::vector<Answer> &others;
    std::optional<PlaneMesher::Error> of_limit;
  };
}
