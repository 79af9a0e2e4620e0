// Devices are stated, solved and read in memory.

#include "devices.h"

#include <boltzsweep/base/runtime.h>
#include <boltzsweep/driver/simulation.h>

using namespace boltzsweep;

namespace
{
  using Keys = std::vector<std::string>;

  std::vector<Assignment> assignments_of(const Keys &keys)
  {
    std::vector<Assignment> assignments = {parse_assignment("Units = physical", "test")};
    for (const std::string &key : keys)
      assignments.push_back(parse_assignment(key, "test"));
    return assignments;
  }

  DeviceDefinition diode(const ScatteringModel scattering, const ContactType type)
  {
    DeviceDefinition device;
    device.doping =
        of_place([](const double x, double) { return x < 0.1 || x > 0.5 ? 5e17 : 2e15; });
    device.scattering = scattering;
    device.contacts[0].type = device.contacts[1].type = type;
    return device;
  }

  void check_ohms_law()
  {
    DeviceDefinition bar;
    bar.length = 10;
    bar.mobility = 500.;
    bar.contacts = {{"a", ContactType::ohmic}, {"b", ContactType::ohmic}};
    const double conductance = 1.602176634e-19 * 1e16 * 500 / 10e-4;
    for (const std::optional<double> height : {std::optional<double>(), std::optional(0.5)})
    {
      bar.height = height;
      bar.contacts[0].side = Side::left;
      bar.contacts[1].side = Side::right;
      DeviceSolver solver(bar);
      const double width = height ? 1e-4 * *height : 1;
      for (const auto &[a, b] : {std::pair{0., 0.1}, {0.3, 0.1}, {0., -0.05}})
      {
        solve_at(solver, {{"a", a}, {"b", b}});
        check_close(solver.current("b"), width * conductance * (b - a), 0.01, "into b");
        check_close(solver.current("a"), width * conductance * (a - b), 0.01, "into a");
      }
    }
  }

  // Both state the same equations, so they get the same mesh and the same numbers.
  void check_equals_program()
  {
    const Configuration keys(assignments_of({"Dimension = 2",
                                             "Device/Length = 0.12",
                                             "Device/Height = 0.02",
                                             "Device/Mobility = 300",
                                             "Device/Doping = x < 0.03 || x > 0.09 ? 1e18 : 1e16",
                                             "Oxide/Top thickness = 0.003",
                                             "Contact 1/Name = source",
                                             "Contact 1/Type = ohmic",
                                             "Contact 2/Name = drain",
                                             "Contact 2/Type = ohmic",
                                             "Contact 2/Bias = 0.2",
                                             "Contact 3/Name = gate",
                                             "Contact 3/Type = gate",
                                             "Contact 3/Side = top",
                                             "Contact 3/From = 0.03",
                                             "Contact 3/To = 0.09",
                                             "Contact 3/Barrier = 0.3",
                                             "Contact 3/Bias = 0.4",
                                             "Output/Directory = results",
                                             "Output/Write VTU = false"}));
    Log log(Log::Level::nothing);
    std::filesystem::create_directory("results");
    Simulation simulation(keys, log);
    check(simulation.run() == Status::converged, "the program converges");
    std::filesystem::remove_all("results");

    DeviceSolver solver(transistor());
    solve_at(solver, {{"drain", 0.2}, {"gate", 0.4}});
    check_close(solver.current("drain"), number_of(simulation.summary(), "current_drain"), 1e-9,
                "the current");
    check_close(solver.charge("gate"), number_of(simulation.summary(), "charge_gate"), 1e-9,
                "the charge");
    check(solver.profiles().size() == simulation.profiles().size(), "the mesh");
  }

  // The path to a bias changes the mesh at most.
  void check_path(const DeviceDefinition &device, const std::string &terminal,
                  const DeviceSolver::Biases &others)
  {
    const std::string &second = device.contacts[1].name;
    DeviceSolver solver(device);
    solve_at(solver, others);
    for (const double bias : {0.5, 0.05, 0.4, 0.41})
    {
      solve_at(solver, {{terminal, bias}});
      DeviceSolver fresh(device);
      DeviceSolver::Biases all = others;
      all[terminal] = bias;
      solve_at(fresh, all);
      check_close(solver.current(second), fresh.current(second), 0.01, "the current");
      if (bias == 0.41)
        check(number_of(solver.summary(), "sweeps") < number_of(fresh.summary(), "sweeps"),
              "a near start saves sweeps");
    }
    check_distribution(solver);
  }

  void check_transient()
  {
    DeviceSolver solver(Configuration(
        assignments_of({"Device/Bias = 0.1", "Contact 1/Type = ohmic", "Contact 2/Type = ohmic",
                        "Time/Scheme = Euler", "Time/Step = 2", "Time/Final time = 40",
                        "Time/Estimate error = false"})));
    unsigned int n_calls = 0;
    for (; !solver.is_finished(); ++n_calls)
      check(solver.advance() == Status::converged, "a step converges");
    check(n_calls >= 20 && solver.conclude() == Status::converged, "it goes step by step");
    DeviceDefinition bar;
    bar.contacts[0].type = bar.contacts[1].type = ContactType::ohmic;
    DeviceSolver steady(bar);
    solve_at(steady, {{"right", 0.1}});
    check_close(solver.current("right"), steady.current("right"), 0.005, "it settles");
  }

  template <typename Error = InputError>
  void check_refused(const std::string &words, const std::function<void()> &call)
  {
    std::string message;
    try
    {
      call();
    }
    catch (const Error &error)
    {
      message = error.what();
    }
    check(message.find(words) != std::string::npos, "\"" + words + "\" is in \"" + message + "\"");
  }

  void check_bad_devices()
  {
    using Change = std::function<void(DeviceDefinition &)>;
    for (const auto &[words, change] :
         std::vector<std::pair<std::string, Change>>{
             {"Device/Length", [](auto &device) { device.length = -1; }},
             {"Device/Height", [](auto &device) { device.height = NAN; }},
             {"Device/Temperature", [](auto &device) { device.temperature = 0; }},
             {"Device/Acceptors", [](auto &device) { device.acceptors = -1e16; }},
             {"Device/Mobility", [](auto &device) { device.mobility = 0.; }},
             {"Device/Effective mass", [](auto &device) { device.material.effective_mass = 0; }},
             {"Oxide/Top thickness", [](auto &device) { device.oxide.top_thickness = -1; }},
             {"Top thickness", [](auto &device) { device.oxide = {}; }},
             {"two contacts", [](auto &device) { device.contacts.resize(1); }},
             {"Contact 3/Name", [](auto &device) { device.contacts[2].name = "a,b"; }},
             {"Contact 3/To", [](auto &device) { device.contacts[2].to = 1; }},
             {"Contact 3/Barrier", [](auto &device) { device.contacts[2].barrier = {}; }},
             {"Contact 2/Bias", [](auto &device) { device.contacts[1].bias = HUGE_VAL; }}})
    {
      DeviceDefinition device = transistor();
      change(device);
      check_refused(words, [&] { const DeviceSolver solver(device); });
    }
    check_refused("Mesh/Tolerance", [] { const Numerics numerics(transistor(), -1); });
    check_refused("Dimension",
                  [] { const DeviceSolver solver(transistor(), Numerics(DeviceDefinition())); });
  }

  void check_failures_lose_nothing()
  {
    const DeviceDefinition device = diode(ScatteringModel::relaxation, ContactType::ohmic);
    Numerics numerics(device);
    numerics.solver.maximum_sweeps = 4;
    Log log(Log::Level::nothing);
    DeviceSolver solver(device, numerics, &log);
    check_refused<std::logic_error>("no result", [&] { solver.profiles(); });
    solve_at(solver, {{"right", 0}});
    const Vector density = numbers_in(solver.profiles(), "density");
    check(is_failure(solver.solve({{"right", 3}})), "four sweeps are too few");
    check_refused("left, right", [&] { (void)solver.solve({{"gate", 1}}); });
    check_refused("finite", [&] { (void)solver.solve({{"right", NAN}}); });
    check_refused("limit", [&] { (void)solver.solve({{"right", 1e9}}); });
    check(numbers_in(solver.profiles(), "density") == density, "the results remain");
    solve_at(solver, {});
    check_below(std::abs(solver.current("right")), 1e-3, "so do the biases");
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  std::filesystem::remove_all("empty");
  std::filesystem::create_directory("empty");
  std::filesystem::current_path("empty");

  check_ohms_law();
  passed("Ohm's law");
  check_equals_program();
  passed("the program's results");
  check_path(diode(ScatteringModel::relaxation, ContactType::thermal), "right", {});
  check_path(diode(ScatteringModel::phonons, ContactType::ohmic), "right", {});
  check_path(transistor(), "gate", {{"drain", 0.2}});
  passed("changes of the bias");
  check_transient();
  passed("a transient");
  check_bad_devices();
  check_failures_lose_nothing();
  passed("bad input and failures");
  check(std::filesystem::is_empty("."), "no file is written");
}
