// Drift-diffusion in a plane agrees with that on a line, keeps charge, and has the thermal slope.

#include "../tests.h"
#include "general_family/line/line_drift_diffusion.h"
#include "transistors.h"

#include "general_family/plane/plane_drift_diffusion.h"

#include <boltzsweep/base/runtime.h>

#include <numeric>

using namespace boltzsweep;
using namespace boltzsweep::general;

namespace
{
  constexpr auto for_output = VelocityCurves::Accuracy::for_output;

  // The equations on the program's own mesh.
  struct Plane
  {
    explicit Plane(const Keys &keys, const Keys &more = {})
        : setup(setup_of(keys, more)),
          curves(setup),
          equations(setup, first_nodes(setup), curves, for_output)
    {
    }

    Setup setup;
    VelocityCurves curves;
    PlaneDriftDiffusion equations;
  };

  void check_balance(const Vector &currents, const std::string &what)
  {
    check_below(std::abs(std::accumulate(currents.begin(), currents.end(), 0.)),
                1e-7 * std::abs(currents[1]), what);
  }

  // `keys` describe a diode of 0.6 µm, which does not vary in y.
  void check_against_line(const Keys &keys)
  {
    constexpr double height = 0.2;
    Plane plane(keys, {"Mesh/X cells = 60", "Mesh/Y cells = 3", "Mesh/Relative width = 1 + 9*y"});
    const Vector &nodes = plane.equations.mesh().nodes[0];
    const Setup setup = make_setup(Configuration(assignments_of(keys)));
    const DriftDiffusionEquations line =
        LineDriftDiffusion(setup, nodes, plane.curves, for_output).equations(0, std::nullopt);

    const auto expected = line.steady_state().value();
    const auto found = plane.equations.steady_state(std::nullopt).value();
    check_close(found.currents[1], height * expected.current, 1e-6, "the current");
    for (std::size_t k = 0; k < nodes.size(); ++k)
    {
      check_close(plane.equations.density_at(found, nodes[k], 0.13), expected.density[k], 1e-6,
                  "the density");
      check_below(std::abs(plane.equations.value_at(found.potential, nodes[k], 0.13) -
                           expected.potential[k] / setup.model.thermal_potential()),
                  1e-6, "the potential");
    }

    // The neutral states differ beside a Schottky contact, so the step starts from another bias.
    // On a line, the half cell there stores no charge, which makes a small difference.
    constexpr double rate = 3;
    const auto line_start = LineDriftDiffusion(setup, nodes, plane.curves, for_output)
                                .equations(0, 0.1)
                                .steady_state()
                                .value();
    const auto start = plane.equations.steady_state(0.1, &found).value();
    const auto stepped = plane.equations.step(0, rate, start, start).value();
    check_close(stepped.currents[1],
                height * line.step(rate, line_start, line_start).value().current, 1e-4,
                "the total current of a step");
    check_balance(stepped.currents, "both ends of a diode");
  }

  void test_diodes()
  {
    check_against_line({"Units = physical", "Device/Doping = x < 0.1 || x > 0.5 ? 5e17 : 2e15",
                        "Device/Scattering = phonons", "Phonons/Impurities = false"});
    check_against_line({"Units = physical", "Device/Doping = 1e17*exp(-5*x)",
                        "Contact 2/Type = Schottky", "Contact 2/Barrier = 0.5",
                        "Contact 2/Bias = 0.2"});
    passed("diodes");
  }

  // Ohm's law gives the flux ε β² n E/ω, with the density n that balances the doping.
  void test_scaled_units()
  {
    const Plane plane({"Model/Epsilon = 0.1", "Model/Alpha = 2", "Model/Beta = 3",
                       "Model/Doping = 1", "Model/Collision frequency = 5",
                       "Boundary/Left potential = 0", "Boundary/Right potential = 1.2",
                       "Boundary/Y type = periodic", "Mesh/Y cells = 2"});
    check_close(plane.equations.steady_state(std::nullopt).value().currents[1], 0.1 * 9 * 2 / 5,
                1e-7, "a bar");
    passed("scaled units");
  }

  void test_mesfet()
  {
    const Plane plane(mesfet, {"Contact 3/Bias = -t", "Time/Final time = 1"});
    const PlaneDriftDiffusion &equations = plane.equations;
    const auto on = equations.steady_state(1).value();
    check_balance(on.currents, "the steady currents");
    check_close(equations.steady_state(1e-3).value().currents[1],
                -equations.steady_state(-1e-3).value().currents[1], 1e-2,
                "a resistor at small biases");
    const auto unbiased = equations.steady_state(0, &on).value();
    for (const double current : unbiased.currents)
      check_below(std::abs(current), 1e-10 * on.currents[1], "no current without a bias");

    const auto neutral = equations.neutral_state(std::nullopt);
    check_balance(neutral.currents, "the currents at the start");
    check_balance(equations.step(0.01, 100, neutral, neutral).value().currents, "the first step");
    const auto stepped = equations.step(0.1, 10, on, on).value();
    check_balance(stepped.currents, "a step of the gate");
    check(stepped.currents[2] < -0.1 * on.currents[1], "the gate's displacement current");
    passed("MESFET");
  }

  void test_subthreshold_slope()
  {
    const Plane plane(long_mosfet, {"Bias sweep/Contact = gate", "Bias sweep/Voltages = -0.8, 0"});
    const auto current = [&](const double bias)
    { return plane.equations.steady_state(bias).value().currents[1]; };
    for (const double bias : {-0.2, -0.8}) // the second leaves 1e-18 of the source's density
      check_close(0.05 / std::log(current(bias + 0.05) / current(bias)),
                  plane.setup.model.thermal_potential(), 5e-3, "kT ln 10/q a decade");

    const auto off = plane.equations.steady_state(-0.8).value();
    for (const double y : {-0.001, 0.011})
      check_close(plane.equations.value_at(off.potential, 0.12, y) *
                      plane.setup.model.thermal_potential(),
                  plane.setup.contact_potential(2, 0, -0.8), 1e-9, "the potential on an oxide");
    passed("subthreshold slope");
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  test_diodes();
  test_scaled_units();
  test_mesfet();
  test_subthreshold_slope();
}
