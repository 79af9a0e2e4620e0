// The collision operator keeps mass and the Maxwellian, and gives silicon's bulk transport.

#include "../tests.h"
#include "random_numbers.h"

#include "general_family/bulk/velocity_curve.h"
#include "general_family/discretization/collisions.h"

#include <numeric>

using namespace boltzsweep;
using namespace boltzsweep::general;

namespace
{
  Scattering silicon_at(const double temperature)
  {
    return Scattering(Crystal(Material(), temperature));
  }

  template <int dim>
  double integral(const MomentumSpace<dim> &momenta, const Vector &values)
  {
    return std::inner_product(values.begin(), values.end(), momenta.weights.begin(), 0.);
  }

  // Both are summed over the quadrants of momentum space, as `f` is.
  template <int dim>
  struct GainAndLoss
  {
    GainAndLoss(const typename Collisions<dim>::Lattice &lattice, const Collisions<dim> &collisions,
                const Vector &f)
        : gain(f.size()),
          loss(f.size())
    {
      const double density = integral(lattice.momenta, f);
      Vector excess(lattice.n_groups());
      collisions.tally(f.data(), excess.data());
      if (!excess.empty())
        collisions.to_excess(density, excess.data());
      collisions.emit(density, excess.data(), gain.data());
      for (std::size_t point = 0; point < f.size(); ++point)
      {
        gain[point] *= lattice.momenta.n_quadrants;
        loss[point] = collisions.rates()[point] * f[point];
      }
    }

    Vector gain, loss;
  };

  template <int dim>
  void check_invariants(const typename Collisions<dim>::Lattice &lattice,
                        const Collisions<dim> &collisions)
  {
    const MomentumSpace<dim> &momenta = lattice.momenta;
    Vector f(momenta.size());
    for (const double coldness : {0., 0.3, 1., 3.})
    {
      for (std::size_t point = 0; point < f.size(); ++point)
        f[point] = uniform(0, 1) * std::exp(-coldness * momenta.energies[point]);
      const GainAndLoss<dim> random(lattice, collisions, f);
      check(integral(momenta, random.loss) > 0, "electrons collide");
      check_close(integral(momenta, random.gain), integral(momenta, random.loss), 1e-12, "mass");
    }

    const double height = uniform(0.1, 100);
    for (std::size_t point = 0; point < f.size(); ++point)
      f[point] = height * std::exp(-momenta.energies[point]);
    const GainAndLoss<dim> at_rest(lattice, collisions, f);
    Vector change(f.size());
    for (std::size_t point = 0; point < f.size(); ++point)
      change[point] = std::abs(at_rest.gain[point] - at_rest.loss[point]);
    check_below(integral(momenta, change), 1e-12 * integral(momenta, at_rest.loss), "Maxwellian");
  }

  template <int dim>
  void check_invariants(const MomentumResolution &resolution)
  {
    for (const double temperature : {77., 300., 400.})
    {
      const Scattering silicon = silicon_at(temperature);
      const MomentumSpace<dim> momenta(silicon.band(), resolution);
      const typename Collisions<dim>::Lattice lattice(momenta, &silicon);
      for (const Impurities &impurities :
           {Impurities(), silicon.fitted(1e16, 600), silicon.fitted(1e20, 70)})
        check_invariants(lattice, Collisions<dim>(lattice, impurities));
    }
    const MomentumSpace<dim> momenta(KaneBand(),
                                     {resolution.n_cells, 0, resolution.highest_energy});
    const typename Collisions<dim>::Lattice lattice(momenta, nullptr);
    check_invariants(lattice, Collisions<dim>(lattice, uniform(1, 100)));
  }

  // The mobility, and the power that hot electrons lose, are integrals that know no dimension.
  template <int dim>
  std::array<double, 2> mobility_and_cooling(const Scattering &silicon,
                                             const Impurities &impurities)
  {
    const MomentumSpace<dim> momenta(silicon.band(), {24, 24, 40});
    const typename Collisions<dim>::Lattice lattice(momenta, &silicon);
    const Collisions<dim> collisions(lattice, impurities);
    Vector hot;
    for (const double energy : momenta.energies)
      hot.push_back(std::exp(-energy / 3));
    const GainAndLoss<dim> rates(lattice, collisions, hot);
    Vector power;
    for (std::size_t point = 0; point < hot.size(); ++point)
      power.push_back(momenta.energies[point] * (rates.loss[point] - rates.gain[point]));
    return {collisions.free_path(), integral(momenta, power) / integral(momenta, hot)};
  }

  void check_plane_against_line()
  {
    const Scattering silicon = silicon_at(300);
    for (const Impurities &impurities : {Impurities(), silicon.fitted(1e18, 280)})
    {
      const auto line = mobility_and_cooling<1>(silicon, impurities);
      const auto plane = mobility_and_cooling<2>(silicon, impurities);
      check_close(plane[0], line[0], 0.005, "the mobility");
      check_close(plane[1], line[1], 0.005, "the cooling");
    }
  }

  // The sizes of the thermal units.
  struct ThermalUnits
  {
    explicit ThermalUnits(const double temperature)
        : energy(8.617333262e-5 * temperature),
          velocity(100 * std::sqrt(1.380649e-23 * temperature / (0.26 * 9.1093837e-31))),
          field(10 * energy)
    {
    }

    double energy, velocity, field; // eV, cm/s and kV/cm
  };

  struct BulkValues
  {
    double temperature, field, velocity, energy; // K, kV/cm, cm/s and eV
  };

  // From an independent prototype. A Monte Carlo simulation agrees with each to 0.5%.
  const std::vector<BulkValues> pure_silicon = {
      {300, 1, 1.366e6, 0.0410},  {300, 3, 3.471e6, 0.0452},   {300, 10, 7.146e6, 0.0630},
      {300, 30, 9.974e6, 0.1277}, {300, 100, 10.20e6, 0.3662}, {77, 1, 6.776e6, 0.0276},
      {77, 10, 12.47e6, 0.0646},  {400, 10, 5.204e6, 0.0696},  {400, 100, 9.104e6, 0.3419}};

  void check_bulk(const BulkValues &expected, const BulkState &state, const double tolerance)
  {
    const ThermalUnits units(expected.temperature);
    const std::string where = " at " + std::to_string(expected.temperature) + " K and " +
                              std::to_string(expected.field) + " kV/cm";
    check_close(state.velocity * units.velocity, expected.velocity, tolerance, "velocity" + where);
    check_close(state.mean_energy * units.energy, expected.energy, tolerance, "energy" + where);
  }

  void check_bulk_states()
  {
    for (const BulkValues &expected : pure_silicon)
    {
      const double field = expected.field / ThermalUnits(expected.temperature).field;
      check_bulk(expected, solve_bulk(silicon_at(expected.temperature), {}, field), 0.01);
    }
  }

  // Silicon's velocity peaks between 30 and 100 kV/cm. The curve follows it only that far.
  void check_velocity_curve()
  {
    const Scattering silicon = silicon_at(300);
    const ThermalUnits units(300);
    check_close(silicon.mobility(), 1430, 0.01, "the low-field mobility");
    const double free_path = silicon.mobility() * 1e3 * units.field / units.velocity;
    const VelocityCurve curve(silicon, {}, free_path, 16);
    for (const BulkValues &expected : pure_silicon)
    {
      if (expected.temperature != 300 || expected.field > 30)
        continue;
      const double field = expected.field / units.field;
      const double linear = free_path * field;
      const auto [share, slope] = curve.mobility_share(linear);
      check_bulk(expected, {share * linear, curve.mean_energy(field)}, 0.01);
      const double step = 1e-6 * linear;
      const double rise =
          curve.mobility_share(linear + step)[0] - curve.mobility_share(linear - step)[0];
      check_close(slope, rise / (2 * step), 1e-5, "the derivative of the mobility");
    }
    double last = 0;
    for (int step = -100; step < 100; ++step)
    {
      const double linear = std::exp2(0.1 * step);
      const double velocity = linear * curve.mobility_share(linear)[0];
      check_below(last, (1 + 1e-12) * velocity, "the velocity never falls");
      last = velocity;
    }
  }

  void check_fitted_mobilities()
  {
    const Scattering silicon = silicon_at(300);
    const ThermalUnits units(300);
    constexpr double field = 0.02; // kV/cm
    for (const auto &[doping, mobility] : {std::pair{1e15, 1300.}, {1e17, 700.}, {1e20, 70.}})
    {
      const BulkState state =
          solve_bulk(silicon, silicon.fitted(doping, mobility), field / units.field);
      check_close(state.velocity * units.velocity, mobility * 1e3 * field, 0.01, "Ohm's law");
    }
  }
}

int main()
{
  for (const MomentumResolution &resolution :
       {MomentumResolution{6, 6, 18}, {12, 12, 18}, {17, 10, 45}, {32, 32, 150}})
    check_invariants<1>(resolution);
  for (const MomentumResolution &resolution :
       {MomentumResolution{4, 4, 18}, {8, 6, 18}, {13, 10, 45}, {20, 14, 150}})
    check_invariants<2>(resolution);
  passed("mass and the Maxwellian");
  check_plane_against_line();
  passed("a plane against a line");
  check_bulk_states();
  passed("bulk silicon");
  check_velocity_curve();
  passed("velocity curve");
  check_fitted_mobilities();
  passed("fitted mobilities");
}
