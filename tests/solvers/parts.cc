// Parts of the paper's family, each alone, and parts that a user brings.

#include "../../examples/extensions/parts.h"
#include "../diodes.h"

#include "output/archives.h"
#include "paper_family/correctors/moment_system.h"

#include <boltzsweep/base/runtime.h>
#include <boltzsweep/driver/simulation.h>
#include <boltzsweep/input/parameter_file.h>
#include <boltzsweep/meshing/grading.h>
#include <boltzsweep/paper_family/accelerators.h>
#include <boltzsweep/paper_family/poisson.h>
#include <boltzsweep/paper_family/projection.h>
#include <boltzsweep/paper_family/sweep.h>
#include <boltzsweep/paper_family/transport_methods.h>

#include <random>

using namespace boltzsweep;
namespace fs = std::filesystem;

namespace
{
  const Vector uneven_nodes = {0, 0.05, 0.08, 0.2, 0.23, 0.4, 0.55, 0.6};

  Function of_x(double (*function)(double))
  {
    return {[function](const double x, double, double) { return function(x); },
            Function::Time::independent};
  }

  void check_grading()
  {
    // Cells in proportion to 1 + x make 1 + x a geometric sequence.
    const Vector nodes =
        graded(Mesh::uniform(0, 15, 8, 1, 2).nodes(), of_x([](double x) { return 1 + x; }));
    check(nodes.size() == 9 && nodes.front() == 0 && nodes.back() == 15, "the ends stay");
    for (std::size_t k = 0; k < nodes.size(); ++k)
      check_close(1 + nodes[k], std::pow(2, 0.5 * double(k)), 1e-3, "the graded nodes");

    check(with_faces({0, 1, 2, 3}, {1.2}) == Vector{0, 1.2, 2, 3}, "the nearest node moves");
    check(with_faces({0, 1, 2, 3}, {0, 0.1, 1.1, 1.2, 2.9, 4}) ==
              Vector{0, 0.1, 1.1, 1.2, 2, 2.9, 3},
          "ends and earlier faces do not move");
    check(bisected({0, 1, 4}) == Vector{0, 0.5, 1, 2.5, 4}, "bisection");
    check(thinned(bisected(uneven_nodes), {}) == uneven_nodes, "thinning undoes bisection");
    check(thinned({0, 1, 2, 3, 4}, {1}) == Vector{0, 1, 3, 4}, "thinning keeps a face");

    const Vector jumps = find_jumps(
        of_x([](double x) { return 3 + std::tanh(1e3 * (x - 0.1)) + (x < 0.3 ? 0 : 1); }),
        uneven_nodes);
    check(jumps.size() == 1, "a steep slope is no jump");
    check_close(jumps[0], 0.3, 1e-14, "the place of a jump");
  }

  // Linear elements are exact at the nodes in one dimension. Here Φ = x³ + 2 x.
  void check_poisson_solver()
  {
    const auto potential = [](const double x) { return x * x * x + 2 * x; };
    const Mesh mesh(uneven_nodes, 1, 2);
    const Profile charge = project_in_x(mesh, of_x([](double x) { return 6 * x; }), 0);
    PoissonSolver solver(mesh);
    Vector field;
    solver.solve(charge, potential(0.6), field);
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
      check_close(field[i] * mesh.width(i), potential(mesh.x(i, 1)) - potential(mesh.x(i, -1)),
                  1e-12, "the field");

    Vector residual;
    solver.residual(charge, field, residual);
    check_close(residual.front(), -2, 1e-12, "minus the field at the left end");
    check_close(residual.back(), 2 + 3 * 0.36, 1e-12, "the field at the right end");
    field[2] += 0.5;
    solver.residual(charge, field, residual);
    for (unsigned int face = 1; face < mesh.n_x(); ++face)
      check_below(std::abs(residual[face] + (face == 2 ? 0.5 : 0) - (face == 3 ? 0.5 : 0)), 1e-12,
                  "a wrong field shows at its own faces, and only there");
  }

  // The default solver iterates on the field, and does not call PoissonSolver::solve().
  void check_default_solver_satisfies_poisson()
  {
    const Model model = diode("silicon");
    const Mesh mesh(graded(diode_mesh(40).nodes(), of_x([](double x) { return 1 + 3 * x; })), 2,
                    40);
    for (const char *scheme : {"steady", "SDIRK2"})
    {
      const Outcome outcome = simulate(model, mesh, steps(scheme, 0.01, 2));
      check(outcome.report.status == Status::converged, "the diode converges");
      Profile charge = project_in_x(mesh, model.doping, 0);
      for (unsigned int i = 0; i < mesh.n_x(); ++i)
        charge[i] = model.charge_factor() * (outcome.state.unknowns.density[i] - charge[i]);
      Vector field;
      PoissonSolver(mesh).solve(charge, 1, field);
      for (unsigned int i = 0; i < mesh.n_x(); ++i)
        check_below(std::abs(field[i] - outcome.state.unknowns.field[i]), 1e-9,
                    "its field solves the assembled equation");
    }
  }

  std::vector<MomentCell> moment_cells(const Mesh &mesh, const double shift,
                                       const double acceleration)
  {
    std::vector<MomentCell> cells(mesh.n_x());
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
    {
      MomentCell &cell = cells[i];
      cell.inverse_width = 1 / mesh.width(i);
      cell.shift = shift;
      cell.acceleration = i % 2 == 0 ? acceleration : -acceleration;
      cell.collisions = {5, 0, 5};
      cell.pressure.fill({-0.007, 0.23}); // about those of the diode's Maxwellian
      cell.trace = {17, -105};
      cell.pushed_density.fill({acceleration, 0});
      cell.pushed_trace = {6 * acceleration, 0};
    }
    return cells;
  }

  // Whatever the closures are, the solution conserves mass and satisfies Poisson's equation.
  void check_moment_system_with_contacts()
  {
    const Problem problem(diode("silicon"), Mesh(uneven_nodes, 2, 40));
    const Mesh &mesh = problem.mesh();
    const unsigned int n = mesh.n_x();
    std::mt19937 generator(1); // NOLINT(cert-msc32-c, cert-msc51-cpp): the test must repeat
    const auto random = [&] { return std::uniform_real_distribution<>(-1, 1)(generator); };
    MomentLoad load(n);
    for (unsigned int i = 0; i < n; ++i)
    {
      load.emission[i] = {random(), random()};
      load.crossing[i] = {random(), random()};
      load.field_jump[i] = random();
    }
    load.entering = {random(), random(), random(), random()};
    load.potential_rise = 0.3;

    constexpr double shift = 2;
    MomentSystem system(problem);
    system.factorize(moment_cells(mesh, shift, 0.2));
    MomentSolution solution(n);
    system.solve(load, solution);

    const auto flux_through = [&](const unsigned int face)
    {
      return (face > 0 ? solution.flux[0][face - 1].at(1) : load.entering[0]) -
             (face < n ? solution.flux[1][face].at(-1) : load.entering[2]);
    };
    Profile charge(n);
    double rise = 0;
    for (unsigned int i = 0; i < n; ++i)
    {
      const Linear density = solution.density[0][i] + solution.density[1][i];
      check_close(shift * density.mean + (flux_through(i + 1) - flux_through(i)) / mesh.width(i),
                  load.emission[i].mean + load.crossing[i].mean, 1e-9, "the balance of mass");
      charge[i] = problem.model().charge_factor() * density;
      rise += mesh.width(i) * solution.field[i];
    }
    check_close(rise, load.potential_rise, 1e-10, "the rise of the potential");
    Vector residual;
    PoissonSolver(mesh).residual(charge, solution.field, residual);
    for (unsigned int face = 1; face < n; ++face)
      check_close(residual[face], -load.field_jump[face - 1], 1e-9, "Poisson's residual cancels");
  }

  // A uniform source, or a missing mass, is answered by a uniform Maxwellian.
  void check_periodic_moment_system()
  {
    Model model = diode("silicon");
    model.boundary = Boundary::periodic;
    const Problem problem(model, Mesh(uneven_nodes, 2, 40));
    const Mesh &mesh = problem.mesh();
    for (const double shift : {2., 0.})
    {
      MomentLoad load(mesh.n_x());
      load.emission.assign(mesh.n_x(), {3 * shift, 0});
      load.mass = 3 * mesh.length();
      MomentSystem system(problem);
      system.factorize(moment_cells(mesh, shift, 0));
      MomentSolution solution(mesh.n_x());
      system.solve(load, solution);
      for (unsigned int i = 0; i < mesh.n_x(); ++i)
      {
        for (const Profile &half : solution.density)
          check_below((half[i] - Linear{1.5, 0}).magnitude(), 1e-9, "a uniform density");
        check_below(std::abs(solution.field[i]), 1e-9, "no field");
      }
    }
  }

  void check_archives(const fs::path &scratch)
  {
    Log log(Log::Level::nothing);
    write_checkpoint(scratch,
                     [](Archive &archive)
                     {
                       check(archive.version() == checkpoint_format && archive.contains("a/b"),
                             "anything can be saved, in the present format");
                       int number = 1;
                       archive.exchange_number("group/number", number);
                     });
    bool was_read = false;
    read_checkpoint(
        scratch,
        [&](Archive &archive)
        {
          was_read = true;
          const GroupArchive group(archive, "group");
          check(archive.version() == checkpoint_format && group.version() == checkpoint_format,
                "the format is read back");
          check(archive.contains("group/number") && group.contains("number"), "a saved name");
          check(!archive.contains("number") && !group.contains("other") &&
                    !archive.contains("no/such/group") && !archive.contains("group/number/below"),
                "names that were not saved");
        },
        log);
    check(was_read, "the checkpoint is read");

    unsigned int version = 0;
    fs::copy_file(SOURCE_DIR "/../released/format-1/bdf2/stopped/checkpoint.h5",
                  scratch / "checkpoint.h5", fs::copy_options::overwrite_existing);
    read_checkpoint(
        scratch,
        [&](Archive &archive)
        {
          version = archive.version();
          check(archive.contains("state/density") && !archive.contains("steps/controls_all"),
                "a released checkpoint lacks the newer names");
        },
        log);
    check(version == 1, "the format of a released checkpoint");
  }

  struct Calls
  {
    unsigned int scheme = 0, corrector = 0, transport = 0;
  } calls;

  struct OwnEuler : TimeScheme
  {
    explicit OwnEuler(ImplicitSolver &solver) : solver(solver) {}

    StepAttempt attempt(const State &current, const double time, bool /*estimates_error*/,
                        State &next) override
    {
      ++calls.scheme;
      const double rate = 1 / (time - current.time);
      return {solver.solve({time, rate, current, current.unknowns, 0}, next), rate};
    }

    ImplicitSolver &solver;
  };

  // It adds a tenth to the change that the sweep has made.
  struct OwnCorrector : Corrector
  {
    void correct(const SweepRecord &sweep, Unknowns &next) override
    {
      ++calls.corrector;
      for (std::size_t i = 0; i < next.density.size(); ++i)
        next.density[i] += 0.1 * (next.density[i] - sweep.given.density[i]);
    }
  };

  struct OwnTransport : Transport
  {
    explicit OwnTransport(const Problem &problem) : sweep(make_sweep(problem)) {}

    void solve(const StepTerms &terms, const Unknowns &given, SweepResult &result,
               Distribution *f) override
    {
      ++calls.transport;
      sweep->solve(terms, given, result, f);
    }

    std::unique_ptr<Transport> sweep;
  };

  void check_own_parts_gave(const State &state, const State &expected)
  {
    check(calls.scheme >= 3 && calls.corrector > calls.scheme && calls.transport >= calls.corrector,
          "all three parts were used");
    for (std::size_t i = 0; i < state.unknowns.density.size(); ++i)
      check_close(state.unknowns.density[i].mean, expected.unknowns.density[i].mean, 1e-5,
                  "they lead to the same solution");
    calls = {};
  }

  void check_parts_passed_in()
  {
    const TimeSettings time = steps("SDIRK2", 0.003, 3); // the own scheme takes its place
    Problem problem(diode("single_0.2"), diode_mesh(32));
    ImplicitSolver solver(
        problem, {}, {std::make_unique<OwnTransport>(problem), std::make_unique<OwnCorrector>()});
    TimeIntegrator integrator(solver, time, std::make_unique<OwnEuler>(solver));
    State state = problem.initial_state();
    while (!integrator.is_finished(state))
      check(integrator.advance(state, time.final_time).report.status == Status::converged,
            "a step converges");
    check_own_parts_gave(state,
                         simulate(problem.model(), problem.mesh(), steps("Euler", 0.003, 3)).state);
  }

  // The state and the summary of a short transient.
  std::pair<State, Record> short_run(const fs::path &directory, std::vector<std::string> keys)
  {
    keys.insert(keys.begin(), {"Mesh/X cells=32", "Mesh/V cells=32", "Time/Final time=0.003",
                               "Time/Step=0.001", "Time/Estimate error=false",
                               "Output/Write VTU=false", "Output/Directory=" + directory.string()});
    std::vector<Assignment> assignments;
    assignments.reserve(keys.size());
    for (const std::string &key : keys)
      assignments.push_back(parse_assignment(key, "the test"));
    const Configuration configuration(assignments);
    Log log(Log::Level::nothing);
    Simulation simulation(configuration, log);
    check(simulation.run() == Status::converged, "the run converges");
    return {simulation.state(), simulation.summary()};
  }

  // The error of the steps is measured against a run with 32 times as many.
  void check_time_error_of_registered_scheme(const fs::path &scratch)
  {
    register_time_scheme("Midpoint",
                         [](ImplicitSolver &solver) { return std::make_unique<Midpoint>(solver); });
    const auto summary = [&scratch](std::vector<std::string> keys)
    {
      keys.insert(keys.end(),
                  {"Time/Final time=0.2", "Boundary/Type=periodic", "Model/Epsilon=1",
                   "Model/Doping=1",
                   "Model/Initial distribution=(1 + 0.5*cos(2*pi*x/0.6))*exp(-30*v*v)"});
      return short_run(scratch, keys).second;
    };
    const Record own =
        summary({"Time/Scheme=Midpoint", "Time/Step=0.2", "Time/Estimate error=true"});
    const double exact =
        number_of(summary({"Time/Scheme=SDIRK2", "Time/Step=0.2/32"}), "field_norm");
    const double error = std::abs(number_of(own, "field_norm") / exact - 1);
    check(std::abs(number_of(own, "time_error") / error - 1) < 0.1,
          "time_error follows the order of a registered scheme");
  }

  void check_registered_parts(const fs::path &scratch)
  {
    const auto scheme = [](ImplicitSolver &solver) { return std::make_unique<OwnEuler>(solver); };
    const auto corrector = [](const Problem &, const SolverSettings &)
    { return std::make_unique<OwnCorrector>(); };
    const auto transport = [](const Problem &problem)
    { return std::make_unique<OwnTransport>(problem); };
    register_time_scheme("own", scheme);
    register_accelerator("own", corrector);
    register_transport("own", transport);
    const State expected = short_run(scratch, {"Time/Scheme=Euler"}).first;
    check_own_parts_gave(
        short_run(scratch, {"Time/Scheme=own", "Solver/Accelerator=own", "Solver/Transport=own"})
            .first,
        expected);

    const auto is_refused = [](const auto &registration, const char *name, const auto &factory)
    {
      try
      {
        registration(name, factory);
        return false;
      }
      catch (const std::invalid_argument &)
      {
        return true;
      }
    };
    check(is_refused(register_time_scheme, "own", scheme) &&
              is_refused(register_time_scheme, "steady", scheme) &&
              is_refused(register_accelerator, "none", corrector) &&
              is_refused(register_transport, "sweep", transport),
          "a name that is taken is refused");
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  const fs::path scratch = fs::absolute("parts-scratch");
  fs::remove_all(scratch);
  fs::create_directory(scratch);

  check_grading();
  passed("Grading");
  check_poisson_solver();
  check_default_solver_satisfies_poisson();
  passed("Poisson");
  check_moment_system_with_contacts();
  check_periodic_moment_system();
  passed("Moment system");
  check_archives(scratch);
  passed("Archives");
  check_parts_passed_in();
  check_registered_parts(scratch);
  check_time_error_of_registered_scheme(scratch);
  passed("A user's parts");
  fs::remove_all(scratch);
}
