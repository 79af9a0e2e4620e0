// A user's program that names what the headers of the second release added. Most of it only has to
// compile and to link; the rest solves a device in two dimensions, and registers parts of its own.

#include "../tests.h"

#include <boltzsweep/base/communicator.h>
#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/files.h>
#include <boltzsweep/base/interrupts.h>
#include <boltzsweep/base/runtime.h>
#include <boltzsweep/discretization/phase_space_dofs.h>
#include <boltzsweep/discretization/poisson.h>
#include <boltzsweep/driver/simulation.h>
#include <boltzsweep/driver/study.h>
#include <boltzsweep/model/contact.h>
#include <boltzsweep/model/phonons.h>
#include <boltzsweep/output/checkpoint.h>
#include <boltzsweep/output/iv_curve.h>
#include <boltzsweep/output/output_settings.h>
#include <boltzsweep/output/warning_list.h>
#include <boltzsweep/solvers/accelerators.h>
#include <boltzsweep/solvers/drift_diffusion_solution.h>
#include <boltzsweep/solvers/predictor.h>
#include <boltzsweep/solvers/solve_report.h>
#include <boltzsweep/time_stepping/bias_continuation.h>
#include <boltzsweep/transport/sweep.h>
#include <boltzsweep/transport/transport_methods.h>

using namespace boltzsweep;

namespace
{
  template <typename... Anything>
  void use(const Anything &...)
  {
  }

  std::vector<Assignment> keys_of(const std::vector<std::string> &texts)
  {
    std::vector<Assignment> keys;
    keys.reserve(texts.size());
    for (const std::string &text : texts)
      keys.push_back(parse_assignment(text, "test"));
    return keys;
  }
}

void name_base_and_input(Archive &archive, Parameters &parameters,
                         dealii::ParameterHandler &handler)
{
  const Communicator ranks = Communicator::world().split(0);
  double number = 1;
  ranks.sum(&number, 1);
  ranks.wait_for_all();
  ranks.send(0, 0, {1.});
  note_ignored_hangup();
  exit_at_interrupts();
  use(Communicator().rank(), ranks.size(), ranks.sum(1.), ranks.max(1), ranks.any(true),
      ranks.receive(0, 0), ranks.handle(), archive.version(), archive.contains("a"),
      ResumeError(InputError("a")), absolute_path("a"), has_checkpoint("a"));

  std::vector<std::array<double, 2>> points;
  Expression formula({"x"}, "x");
  const Parameters::Values values = {{"a", "1"}};
  parameters.add("a", points, "help");
  parameters.add_components("b", formula, formula, "help");
  parameters.add_constants("c", "help");
  for (const KeyRole role :
       {KeyRole::fixed_on_resume, KeyRole::replaced_by_bias_sweep, KeyRole::same_for_all_cases,
        KeyRole::shapes_table, KeyRole::holds_list, KeyRole::names_file})
    parameters.mark("a", role);
  parameters.write(std::cout, values);
  parameters.write(std::cout, values, {"a"});
  parameters.write_reference(std::cout, "", nullptr, {"a"});
  parameters.declare_to(handler);
  use(parameters.has_role("a", KeyRole::holds_list), parameters.default_value("a"));
}

void name_models(Configuration &all, Parameters &parameters)
{
  ContactSettings contact = {
      "Contact 1", "gate", ContactType::gate, Expression({"t"}, "1"), 0.4, Side::top, 0., 1.};
  contact.declare(parameters);
  contact.declare_for_plane(parameters);
  contact.check();
  use(contact.section, contact.name, contact.type, contact.bias, contact.barrier, contact.side,
      contact.from, contact.to, contact.is_doped(), injects_doping(ContactType::ohmic),
      ContactType::thermal, ContactType::Schottky, Side::left, Side::right, Side::bottom,
      Side::none);

  PhononSettings phonons = {true, 0.32, 0.5, 2.33, 9e5, 9, {63}, {11e8}, {1}};
  phonons.declare(parameters);
  phonons.check();
  use(phonons.is_silicon(), phonons.has_impurities, phonons.density_of_states_mass,
      phonons.nonparabolicity, phonons.mass_density, phonons.sound_speed,
      phonons.acoustic_potential, phonons.energies, phonons.couplings, phonons.valleys);

  DeviceSettings &device = all.device;
  device.declare_for_plane(parameters);
  device.settle_defaults();
  device.mark_swept_keys(parameters);
  device.scattering = ScatteringModel::phonons;
  device.oxide = OxideSettings{0, 0.001, 3.9};
  device.contacts[1] = contact;
  device.phonons = phonons;
  use(device.contacts_in_use(), device.has_real_physics(), device.has_mobility(),
      device.swept_contact(), device.band_states + 1, device.oxide.bottom_thickness,
      device.oxide.top_thickness, device.oxide.permittivity, ScatteringModel::relaxation,
      Device{1, 1e16, 1000., 0.26, 11.7, 300, 1., 0.2}.height);

  const DopingTable::Options options = {"1", "2", "nm", "m^-3", 0., 1., 1., 0.};
  const DopingTable table({"0 1e16", "1 1e16"}, "name", options, 1.);
  const Function of_plane = Function::in_plane(
      [](const PhasePoint &point) { return point.x + point.y + point.vx + point.vy + point.t; },
      Function::Time::dependent);
  all.model.declare_for_plane(parameters);
  all.output.declare_for_plane(parameters);
  all.time.settle_defaults(parameters);
  const MeshSettings::Ends ends = all.mesh.plane_ends();
  use(table.description(), table.is_headed_as_acceptors(), of_plane.at({0, 0, 0, 0, 0}),
      all.model.is_periodic_in_y(), all.model.prescribed_field_y(), all.is_plane(), all.dimension,
      all.exact_field_y, Configuration::applies_first({}), all.mesh.given_nodes(1, ends, 2),
      all.mesh.is_plane, all.mesh.y_min, all.mesh.y_max, all.mesh.n_y, all.mesh.y_nodes,
      memory_needed(1, 1, 1), all.time.resolved(), all.time.is_automatic(),
      TimeSettings{"Euler", 1, 0.1, 1e-3, Start::steady_state, ControlledQuantities::all, true},
      ControlledQuantities::distribution,
      OutputSettings{"a", true, 1., true, true, 1, 1, true, {{0, 0}}}.momentum_points);
}

void name_solvers(Problem &problem, ImplicitSolver &solver, const State &state, Vector &values)
{
  const Communicator ranks;
  const PhaseSpaceDofs dofs(values, values, Element::Q1);
  PoissonSolver(problem.mesh()).residual(state.unknowns.density, values, values);
  problem.poisson_residual(state.unknowns.density, values, values);
  SolverParts parts;
  parts.transport = make_transport(problem, TransportMethod::sweep);
  parts.corrector = make_corrector(problem, {});
  const ImplicitSolver own(problem, {}, std::move(parts));
  TimeIntegrator integrator(solver, {}, make_euler(solver));
  register_time_scheme("own", make_bdf2);
  const BiasContinuation continuation(solver, 0);
  use(dofs.to_vector([](unsigned int, unsigned int) { return Bilinear(); }),
      Anderson(1, AndersonHistory::window, 1, ranks).communicator(), Predictor(ranks),
      TimeIntegrator(std::move(integrator)), BiasContinuation(continuation), transport_names(),
      make_euler(solver)->order_of_accuracy(), StepAttempt().error_state);
}

void name_output(const Study &study, Archive &archive, Log &log)
{
  const Communicator ranks;
  log.keep_in("a");
  log.record("a");
  const OutputDirectory directory("a");
  directory.set_results_aside(log, {"b"});
  directory.warn_if_unlocked(log);
  IvCurve curve({"gate", "drain"}, 1);
  curve.add(0, Vector{0, 1}, {});
  WarningList list;
  list.add("a", "b");
  list.remove("a");
  list.check_current_error(1, 1);
  list.serialize(archive);
  use(list.all(), CsvTable().column("a"), study.memory_needed(), study.memory_needed(ranks),
      study.memory_needed(ranks, log), study.group_in(ranks, 1), study.has_begun(),
      study.run(false, log, ranks));
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  Log log(Log::Level::nothing);
  std::filesystem::remove_all("results");
  std::filesystem::create_directory("results");

  // A bar of a thousand mean free paths nearly obeys Ohm's law.
  const Configuration bar(
      keys_of({"Units=physical", "Dimension=2", "Device/Length=2", "Device/Height=0.1",
               "Device/Bias=0.02", "Device/Mobility=100", "Contact 1/Type=ohmic",
               "Contact 2/Type=ohmic", "Contact 2/Name=drain", "Output/Directory=results"}));
  Simulation simulation(bar, log, Communicator::world());
  check(simulation.memory_needed() > 0 && !simulation.description().empty(), "it is described");
  check(simulation.run() == Status::converged, "the bar converges");
  const double ohm = 1.602176634e-19 * 1e16 * 100 * 0.02 * 0.1 / 2;
  check_close(number_of(simulation.summary(), "current_drain"), ohm, 0.01, "Ohm's law");
  for (const double density : numbers_in(simulation.profiles(), "density"))
    check_close(density, 1e16, 0.01, "the bar is neutral");
  passed("plane");

  unsigned int n_made = 0;
  register_transport("own",
                     [&n_made](const Problem &problem)
                     {
                       ++n_made;
                       return make_sweep(problem);
                     });
  register_accelerator("own", make_moment_corrector);
  const Configuration line(
      keys_of({"Units=physical", "Device/Length=2", "Device/Bias=0.02", "Device/Mobility=100",
               "Solver/Transport=own", "Solver/Accelerator=own", "Output/Directory=results"}));
  Simulation extended(line, log);
  check(extended.run() == Status::converged && n_made > 0, "the registered parts serve");
  check_close(number_of(extended.summary(), "current_right"), ohm / 1e-5, 0.01, "and are right");
  passed("registered parts");
}
