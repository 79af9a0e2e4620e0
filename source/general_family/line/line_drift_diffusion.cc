#include "general_family/line/line_drift_diffusion.h"

#include "general_family/discretization/corner_projection.h"
#include "general_family/discretization/electrostatics.h"
#include "general_family/discretization/hole_volumes.h"

namespace boltzsweep::general
{
  LineDriftDiffusion::LineDriftDiffusion(const Setup &setup, const Vector &nodes,
                                         VelocityCurves &curves,
                                         const VelocityCurves::Accuracy accuracy)
      : setup(setup),
        accuracy(accuracy),
        common{setup.model, nodes, {}, {}, {}}
  {
    std::vector<PhasePoint> centres;
    for (std::size_t i = 0; i + 1 < nodes.size(); ++i)
    {
      centres.push_back({0.5 * (nodes[i] + nodes[i + 1])});
      const auto [left, right] = means_at_corners<1>(
          [&](const auto &shares)
          {
            const PhasePoint point = {nodes[i] + shares[0] * (nodes[i + 1] - nodes[i])};
            return setup.model.doping.at(point) + fixed_density(setup, point);
          });
      common.doping.push_back({0.5 * (left + right), 1.5 * (right - left)});
    }
    common.holes = hole_network(setup, nodes);
    common.density_gradient = setup.density_gradient;
    common.mobilities = mobilities_at(setup, centres, curves, accuracy);
    for (const Mobility &mobility : common.mobilities)
      common.diffusivities.push_back(setup.model.alpha * mobility.free_path);
  }

  DriftDiffusionEquations LineDriftDiffusion::equations(const double time,
                                                        const std::optional<double> bias) const
  {
    DriftDiffusionEquations equations = common;
    for (const unsigned int end : {0, 1})
      equations.ends[end] = {setup.contact_potential(end, time, bias), setup.contacts[end].density,
                             exchange_velocity(setup, end, accuracy)};
    return equations;
  }

  Vector LineDriftDiffusion::free_paths() const
  {
    Vector paths = common.diffusivities;
    for (double &path : paths)
      path /= setup.model.alpha;
    return paths;
  }
}
