// The keys of two dimensions give the contacts, faces and functions that they describe.

#include "../tests.h"
#include "transistors.h"

#include <boltzsweep/driver/refinement.h>

using namespace boltzsweep;

namespace
{
  constexpr double thermal_voltage = 0.025852;

  std::array<Vector, 2> faces_of(const std::string &key)
  {
    return setup_of({"Units = physical", key}).plane->faces;
  }

  void test_mesfet()
  {
    const Setup setup = setup_of(mesfet, {"Output/Momentum at = 0.3, 0.05; 0.6, 1/10"});
    check(setup.beyond_paper == "Dimension", "the general family");
    check(setup.terminals == Keys{"source", "drain", "gate"} && setup.swept_terminal == 1,
          "terminals");
    check(setup.plane->faces == std::array{Vector{0.1, 0.2, 0.4, 0.5}, Vector{0.15}}, "faces");
    check(setup.plane->probes == std::vector<std::array<double, 2>>{{0.3, 0.05}, {0.6, 0.1}},
          "probes");
    check(setup.biases == Vector{1}, "biases");
    const Contact &drain = setup.contacts[1];
    check(drain.axis == 1 && drain.side == 1 && drain.from == 0.5 && drain.to == 0.6,
          "the drain's place");
    check(drain.added_offset.is_zero() && drain.density == 300,
          "a contact that ends on a junction");
    check_close(setup.contact_potential(2, 0, {}), -0.8, 1e-4, "the gate's potential");
    check(setup.model.doping.at({0.05, 0.2}) == 300 && setup.model.doping.at({0.05, 0.1}) == 100,
          "doping");
    check(setup.mesh.tolerance == 0.01 && setup.solver.anderson_depth == 40, "defaults");
    check(setup_of(mesfet, {"Device/Scattering = phonons"}).solver.anderson_depth == 10,
          "a shorter history with phonons");
    check(setup_of(mesfet, {"Bias sweep/Contact = Gate", "Bias sweep/Voltages = -1, 0"})
                  .swept_terminal == 2,
          "a swept gate");
    passed("MESFET");
  }

  void test_double_gate()
  {
    const Setup setup =
        setup_of({"Units = physical", "Device/Doping = 1e19", "Oxide/Top thickness = 0.001",
                  "Oxide/Bottom thickness = 0.002", "Contact 3/Name = gate",
                  "Contact 3/Type = gate", "Contact 3/Side = top", "Contact 3/Barrier = 0.5",
                  "Contact 8/Name = Gate", "Contact 8/Type = gate", "Contact 8/Side = bottom",
                  "Contact 8/Barrier = 0.6", "Contact 8/Bias = 2*t"});
    check(setup.terminals == Keys{"left", "right", "gate"} && setup.contacts[3].terminal == 2,
          "one terminal");
    check_close(setup.contact_potential(2, 1, {}), 1.5 + thermal_voltage * std::log(2.8), 1e-6,
                "a shared bias");
    check(setup.contacts[2].density == 0, "a gate injects nothing");
    check(setup.plane->oxide_thicknesses == std::array{0.002, 0.001}, "oxides");
    check_close(setup.plane->oxide_permittivity, 1. / 3, 1e-14, "their permittivity");
    passed("double gate");
  }

  void test_graded_contacts()
  {
    const Setup setup =
        setup_of({"Units = physical", "Device/Doping = 1e16*exp(10*y + x)", "Device/Bias = 0"});
    for (const unsigned int k : {0, 1})
      for (const double y : {0., 0.07, 0.2})
      {
        const PhasePoint point = {0.6 * k, y};
        const Contact &contact = setup.contacts[k];
        const double density = contact.density * contact.density_factor.at(point);
        check_close(density, setup.model.doping.at(point), 1e-7, "the injected density");
        check_close(density *
                        std::exp(-setup.contact_potential(k, 0, {}, point.x, y) / thermal_voltage),
                    setup.contacts[0].density, 1e-5, "equilibrium");
      }
    passed("graded contacts");
  }

  void test_faces()
  {
    using Faces = std::array<Vector, 2>;
    check(faces_of("Device/Doping = (x - 0.3)^2 + (y - 0.1)^2 < 0.05^2 ? 1e18 : 1e16") == Faces(),
          "a circle");
    check(faces_of("Device/Doping = x + 0.01*y < 0.3 ? 1e18 : 1e16") == Faces(),
          "a slanted junction");
    check(faces_of("Device/Doping = 1e15 + 1e19*exp(-(x^2 + y^2)/0.001)") == Faces(),
          "a smooth profile");
    check(faces_of("Device/Doping = y > 0.1 && y < 0.101 && x > 0.2 && x < 0.45 ? 1e19 : 1e16") ==
              Faces{Vector{0.2, 0.45}, Vector{0.1, 0.101}},
          "a thin layer");
    check(faces_of("Device/Mobility = y < 0.05 ? 100 : 1000") == Faces{Vector(), Vector{0.05}},
          "a jump in the mobility");
    passed("faces");
  }

  void test_impurities()
  {
    const Setup setup = setup_of(mesfet, {"Device/Scattering = phonons"});
    check(setup.impurities(0.05, 0.2).strength > setup.impurities(0.05, 0.1).strength,
          "impurities");
    check(setup.model.collision_frequency.at({0.05, 0.2}) >
              setup.model.collision_frequency.at({0.05, 0.1}),
          "their rate");
    passed("impurities");
  }

  void test_scaled_units()
  {
    const Setup setup = setup_of({"Model/Doping = 1 + y", "Model/Epsilon = 0.5",
                                  "Model/Source = x + 2*y + 3*vx + 4*vy + 5*t + epsilon",
                                  "Model/Prescribed field = x; 2*y", "Exact solution/Field = t",
                                  "Boundary/Left potential = y*t", "Mesh/Y nodes = -1, 0, 2"});
    check(setup.model.source.at({1, 10, 100, 1000, 10000}) == 54321.5, "the variables");
    check(setup.model.prescribed_field->at({1, 2}) == 1 &&
              setup.plane->prescribed_field_y.at({1, 2}) == 4,
          "components");
    check(setup.exact_field && setup.plane->exact_field_y.is_zero(), "one component");
    check(setup.contacts[1].from == -1 && setup.contacts[1].to == 2, "the ends");
    check(setup.contact_potential(0, 3, {}, 0, 2) == 6 &&
              setup.contacts[0].density_factor.at({0, 2}) == 3,
          "contacts");
    check(setup.plane->is_periodic == std::array{false, false}, "mirrors");

    const Setup periodic = setup_of({"Boundary/Type = periodic"});
    check(periodic.contacts.empty() && periodic.plane->is_periodic == std::array{true, true},
          "periodic sides");
    check(setup_of({"Boundary/Type = periodic", "Boundary/Y type = mirror"}).plane->is_periodic ==
              std::array{true, false},
          "mixed sides");
    passed("scaled units");
  }

  void test_meshes()
  {
    const Setup setup = setup_of({"Mesh/Relative width = 1 + 3*y"});
    check_close(setup.mesh.given_nodes(1, setup.plane->ends, 2)[1], 1. / 3, 1e-3, "graded rows");
    check_close(setup.mesh.given_nodes(0, setup.plane->ends, 2)[1], 0.3, 1e-14, "equal columns");
    check(!setup_of(mesfet, {"Mesh/X cells = 8", "Mesh/V cells = 12"}).mesh.is_fixed(),
          "rows are left open");

    std::vector<Assignment> finer = in_plane({});
    for (const Assignment &change : refined(Configuration(finer), 1))
      finer.push_back(change);
    check(Configuration(finer).mesh.n_y == 32U, "refinement");
    passed("meshes");
  }
}

int main()
{
  test_mesfet();
  test_double_gate();
  test_graded_contacts();
  test_faces();
  test_impurities();
  test_scaled_units();
  test_meshes();
}
