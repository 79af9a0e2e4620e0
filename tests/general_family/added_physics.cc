// Physics that the solver does not know, added from outside and compared with exact answers.

#include "../tests.h"
#include "transistors.h"

#include <boltzsweep/base/runtime.h>

using namespace boltzsweep;

namespace
{
  constexpr double charge = 1.602176634e-19, mass = 0.26 * 9.1093837e-31;
  constexpr auto constant = Function::Time::independent;

  // The steady state, on the mesh that the family chooses first.
  struct Solved
  {
    explicit Solved(const Setup &setup)
    {
      const auto family = family_for(setup);
      const auto calculation =
          family->calculation(family->first_grid(), setup.solver, Family::Purpose::results);
      const SolveReport report = calculation->solve_steady(std::nullopt);
      check(report.status == Status::converged && report.notes.empty(), "it converges at once");
      calculation->review_steady_state(report);
      sweeps = report.sweeps;
      answer = calculation->answer();
      profiles = calculation->profiles();
    }

    void check_profiles_equal(const Solved &other, const double tolerance) const
    {
      for (const char *name : {"density", "density_drift_diffusion"})
        for (std::size_t k = 0; k < profiles.size(); ++k)
          check_close(number_of(profiles[k], name), number_of(other.profiles.at(k), name),
                      tolerance, name);
    }

    unsigned int sweeps;
    Answer answer;
    std::vector<Record> profiles;
  };

  // Its rate is the same at all energies, so a parabolic band has Drude's mobility. The one weak
  // phonon only takes the heat away.
  void check_mechanism()
  {
    constexpr double rate = 2e13;
    Setup setup = make_setup(Configuration(assignments_of(
        {"Units = physical", "Device/Length = 20", "Device/Doping = 1e17", "Device/Bias = 0.1",
         "Device/Scattering = phonons", "Phonons/Impurities = false", "Phonons/Nonparabolicity = 0",
         "Contact 1/Type = ohmic", "Contact 2/Type = ohmic"})));
    Material material;
    material.phonons.nonparabolicity = 0;
    const Crystal crystal(material, /*temperature=*/300);
    const double weak = 1e-3 * rate / crystal.states(crystal.thermal_energy);
    setup.scattering.emplace(
        crystal, Mechanisms{{0, [=](const double energy) { return rate / crystal.states(energy); }},
                            {2 * crystal.thermal_energy, [=](double) { return weak; }}});
    const double mobility = 1e4 * charge / (mass * rate), field = 0.1 / 20e-4;
    check_close(Solved(setup).answer.currents[1], charge * 1e17 * mobility * field, 0.005,
                "Ohm's law");
  }

  // By Gauss' law, charges in the oxide only shift the gate's bias and its charge.
  void check_charges_in_oxide()
  {
    const Keys capacitor = {"Units = physical",
                            "Device/Length = 0.1",
                            "Device/Height = 0.1",
                            "Device/Doping = 1e17",
                            "Oxide/Top thickness = 0.01",
                            "Contact 1/Side = bottom",
                            "Contact 2/Side = top",
                            "Contact 2/Type = gate",
                            "Contact 2/Barrier = 0",
                            "Mesh/X cells = 2",
                            "Mesh/Y nodes = 0 : 0.004 : 0.1",
                            "Solver/Tolerance = 1e-7",
                            "Output/Drift-diffusion = true"};
    constexpr double sheet = 1e12, density = -5e17, thickness = 1e-6, width = 1e-5; // with cm
    const double shift =
        charge * (sheet + 0.5 * density * thickness) * thickness / (3.9 * 8.8541878128e-14);
    const Solved plain(setup_of(capacitor, {"Contact 2/Bias = -0.3"}));

    Setup setup = setup_of(capacitor);
    setup.contacts[1].bias = -0.3 - shift;
    setup.fixed_charges.push_back(
        {Function::in_plane([=](const PhasePoint &at) { return at.y > 0.1 ? density : 0; },
                            constant),
         sheet});
    const Solved charged(setup);
    charged.check_profiles_equal(plain, 1e-4);
    check_close(charged.answer.charges[1] - plain.answer.charges[1],
                -charge * (sheet + density * thickness) * width, 1e-5, "the gate's charge");
  }

  // With a given mobility, nothing tells a fixed charge from a donor.
  void check_charges_on_line()
  {
    const auto bar_with = [](const std::string &doping)
    {
      return make_setup(Configuration(assignments_of(
          {"Units = physical", "Device/Doping = " + doping, "Device/Bias = 0.2",
           "Contact 1/Type = ohmic", "Mesh/X nodes = 0 : 0.01 : 0.6", "Mesh/V max = 1.5e8",
           "Mesh/V cells = 32", "Solver/Tolerance = 1e-7", "Output/Drift-diffusion = true"})));
    };
    Setup setup = bar_with("1e16");
    setup.fixed_charges.push_back({Function(
        [](const double x, double, double) { return x > 0.2 && x < 0.4 ? -8e15 : 0; }, constant)});
    Solved(setup).check_profiles_equal(Solved(bar_with("x > 0.2 && x < 0.4 ? 2e15 : 1e16")), 1e-5);
  }

  // It mirrors a share of the electrons, and sends the others back as a Maxwellian.
  Wall maxwell_wall(const double specularity)
  {
    return [specularity](const WallMomenta &momenta, double *forward, double *backward)
    {
      double arriving = 0, of_maxwellian = 0;
      for (std::size_t k = 0; k < momenta.flux_weights.size(); ++k)
      {
        arriving += momenta.flux_weights[k] * (forward[k] + backward[k]);
        of_maxwellian += momenta.flux_weights[k] * 2 * momenta.maxwellian[k];
      }
      const double density = (1 - specularity) * arriving / of_maxwellian;
      for (double *f : {forward, backward})
        for (std::size_t k = 0; k < momenta.flux_weights.size(); ++k)
          f[k] = specularity * f[k] + density * momenta.maxwellian[k];
    };
  }

  // Fuchs and Sondheimer's share of the conductance that such walls leave, for a Maxwellian. The
  // thickness is in free paths.
  double conductance_of_film(const double specularity, const double thickness)
  {
    constexpr double step = 1e-3;
    double lost = 0;
    for (int k = 0; k < 8000; ++k)
    {
      const double speed = (k + 0.5) * step, crossing = std::exp(-thickness / speed);
      lost += step * std::sqrt(2 / M_PI) * std::exp(-0.5 * speed * speed) * speed / thickness *
              (1 - specularity) * (1 - crossing) / (1 - specularity * crossing);
    }
    return 1 - lost;
  }

  // An oxide brings the scheme and the correction for electrons that bounce.
  void check_wall(const std::string &oxide)
  {
    Setup setup = setup_of({"Units = physical", "Device/Length = 10", "Device/Height = 0.01",
                            "Device/Doping = 1e18", "Device/Mobility = 300", "Device/Bias = 0.05",
                            "Contact 1/Type = ohmic", "Contact 2/Type = ohmic", "Mesh/X cells = 12",
                            "Mesh/Y nodes = 0 : 0.0005 : 0.01", "Oxide/Top thickness = " + oxide});
    const double free_path = 300e-4 * std::sqrt(mass * 1.380649e-23 * 300) / charge;
    const double between_mirrors = Solved(setup).answer.currents[1];
    for (const double specularity : {0., 0.6})
    {
      setup.plane->walls[1].fill(maxwell_wall(specularity));
      const Solved film(setup);
      check_close(film.answer.currents[1] / between_mirrors,
                  conductance_of_film(specularity, 1e-8 / free_path), 0.005, "the conductance");
      check_below(std::abs(film.answer.imbalance), 1e-6 * between_mirrors, "none is lost");
      check_below(film.sweeps, 20, "the accelerator knows the wall");
    }
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  check_mechanism();
  passed("a scattering mechanism");
  check_charges_in_oxide();
  check_charges_on_line();
  passed("fixed charges");
  for (const char *oxide : {"0", "0.002"})
    check_wall(oxide);
  passed("a partly diffuse wall");
}
