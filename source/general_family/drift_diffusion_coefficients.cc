#include "general_family/drift_diffusion_coefficients.h"

#include "model/physical_constants.h"

#include <utility>

namespace boltzsweep::general
{
  double free_path_of(const Setup &setup, const Impurities &impurities)
  {
    constexpr double square_micrometres_per_picosecond = 1e-4;
    return square_micrometres_per_picosecond * setup.scattering->mobility(impurities) *
           setup.model.thermal_potential() / setup.model.alpha;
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

  std::vector<Mobility> mobilities_at(const Setup &setup, const std::vector<PhasePoint> &places,
                                      VelocityCurves &curves,
                                      const VelocityCurves::Accuracy accuracy)
  {
    const Model &model = setup.model;
    std::vector<Mobility> mobilities;
    Impurities last = {-1};
    Mobility mobility;
    for (const PhasePoint &place : places)
    {
      if (!setup.scattering)
        mobility.free_path = model.alpha * model.epsilon / model.collision_frequency.at(place);
      else if (const Impurities impurities = setup.impurities(place.x, place.y);
               !(std::exchange(last, impurities) == impurities))
      {
        mobility.free_path = free_path_of(setup, impurities);
        mobility.curve = &curves.of(impurities, mobility.free_path, accuracy);
      }
      mobilities.push_back(mobility);
    }
    return mobilities;
  }

  // It is the one-way flux of a Maxwellian. A guess must also know that a contact at rest gives no
  // more, as the voltage then falls in front of it.
  std::optional<double> exchange_velocity(const Setup &setup, const unsigned int contact,
                                          const VelocityCurves::Accuracy accuracy)
  {
    if (const Contact &own = setup.contacts[contact];
        own.is_schottky() || (!own.drifts() && accuracy == VelocityCurves::Accuracy::for_guess))
      return (1 - own.reflection) * setup.model.alpha * one_way_flux;
    return std::nullopt;
  }

}
