#include "general_family/device_drift_diffusion.h"

#include <boltzsweep/discretization/projection.h>

#include <utility>

namespace boltzsweep::general
{
  namespace
  {
    // The low-field mobility in thermal units, from that in cm²/Vs.
    double free_path_of(const Setup &setup, const Impurities &impurities)
    {
      constexpr double square_micrometres_per_picosecond = 1e-4;
      return square_micrometres_per_picosecond * setup.scattering->mobility(impurities) *
             setup.model.thermal_potential() / setup.model.alpha;
    }
  }

  const VelocityCurve &VelocityCurves::of_lattice()
  {
    constexpr unsigned int n_cells = 10;
    if (!lattice)
      lattice.emplace(*setup.scattering, Impurities(), free_path_of(setup, {}), n_cells);
    return *lattice;
  }

  // Similar impurities share a curve: it is read at the linear velocity, which takes out most of
  // their difference.
  const VelocityCurve &VelocityCurves::of(const Impurities &impurities, const double free_path,
                                          const Accuracy accuracy)
  {
    if (accuracy == Accuracy::for_guess)
      return of_lattice();
    constexpr unsigned int n_cells = 16;
    constexpr double similar_paths = 0.1; // differences of the logarithms
    constexpr double similar_screenings = 2;
    const std::pair kind = {std::lround(std::log(free_path) / similar_paths),
                            std::lround(std::log(impurities.screening) / similar_screenings)};
    return by_kind.try_emplace(kind, *setup.scattering, impurities, free_path, n_cells)
        .first->second;
  }

  DeviceDriftDiffusion::DeviceDriftDiffusion(const Setup &setup, const Vector &nodes,
                                             VelocityCurves &curves,
                                             const VelocityCurves::Accuracy accuracy)
      : setup(setup),
        is_for_guess(accuracy == VelocityCurves::Accuracy::for_guess),
        common{setup.model, nodes, project_in_x(Mesh(nodes, 1, 2), setup.model.doping, 0), {}, {}}
  {
    const Model &model = setup.model;
    std::vector<std::pair<const VelocityCurve *, double>> materials; // with their free paths
    Impurities last = {-1};
    double free_path = 0;
    for (std::size_t i = 0; i + 1 < nodes.size(); ++i)
    {
      const double centre = 0.5 * (nodes[i] + nodes[i + 1]);
      if (setup.scattering)
      {
        const Impurities impurities = setup.impurities(centre, 0);
        if (!(std::exchange(last, impurities) == impurities))
          free_path = free_path_of(setup, impurities);
        materials.emplace_back(&curves.of(impurities, free_path, accuracy), free_path);
      }
      else
        free_path = model.alpha / model.collision_frequency(centre, 0, 0);
      common.diffusivities.push_back(model.alpha * free_path);
    }
    if (setup.scattering)
      common.saturation = [materials](const std::size_t cell, const double field)
      {
        const auto [curve, path] = materials[cell];
        const auto [share, slope] = curve->mobility_share(path * field);
        return std::array{share, path * slope};
      };
  }

  DriftDiffusionEquations DeviceDriftDiffusion::equations(const double time,
                                                          const std::optional<double> bias) const
  {
    DriftDiffusionEquations equations = common;
    for (const unsigned int end : {0, 1})
    {
      equations.ends[end] = {setup.contact_potential(end, time, bias), setup.contacts[end].density};
      // The one-way flux of a Maxwellian. A guess must also know that a thermal contact gives no
      // more, as the voltage then falls in front of it.
      if (const ContactType type = setup.contacts[end].type;
          type == ContactType::Schottky || (type == ContactType::thermal && is_for_guess))
        equations.ends[end].exchange_velocity = setup.model.alpha / std::sqrt(2 * M_PI);
    }
    return equations;
  }

  Vector DeviceDriftDiffusion::free_paths() const
  {
    Vector paths = common.diffusivities;
    for (double &path : paths)
      path /= setup.model.alpha;
    return paths;
  }
}
