#include "paper_family/paper_calculation.h"

#include "calculation/common_warnings.h"
#include "drift_diffusion/line_comparison.h"
#include "paper_family/drift_diffusion_limit.h"

#include <boltzsweep/paper_family/steady_state.h>

#include <deal.II/base/exceptions.h>

namespace boltzsweep
{
  PaperCalculation::PaperCalculation(const Setup &setup, const Grid &grid,
                                     const SolverSettings &settings, const Family::Purpose purpose)
      : Calculation(setup, grid),
        problem(setup.is_bias_sweep() ? setup.at_bias(setup.voltages.front()) : setup.model,
                {grid.x_nodes, grid.v_max, grid.n_v, setup.mesh.element}),
        solver(problem, settings),
        continuation(solver, setup.built_in_potential),
        checks(solver),
        snapshots(problem, setup.output.directory, setup.output.coarsening, setup.units)
  {
    if (purpose == Family::Purpose::results || !setup.is_steady())
      present = problem.initial_state();
    if (purpose == Family::Purpose::results && setup.output.compares_with_drift_diffusion)
      set_up_drift_diffusion();
    refuse_if_steady(problem.model().depends_on_time());
    if (drift_diffusion && setup.model.initial_distribution && !setup.is_steady() &&
        setup.time.start == Start::initial_distribution)
      throw InputError("Output/Drift-diffusion", "it cannot start from Model/Initial distribution");
  }

  void PaperCalculation::set_up_drift_diffusion()
  {
    if (!has_drift_diffusion_limit(problem) || !problem.model().has_terminals())
      throw InputError("Output/Drift-diffusion",
                       "it needs two contacts that inject, Poisson's equation and no source");
    finer_problem.emplace(problem.model(), Mesh(LineComparison::nodes_for(mesh().nodes()),
                                                mesh().v_max(), mesh().n_v()));
    const auto equations_at = [this](const double time, const std::optional<double> bias)
    {
      finer_problem->set_time(time);
      if (bias)
        finer_problem->set_potentials(problem.model().left_potential,
                                      problem.model().right_potential);
      return drift_diffusion_limit(*finer_problem);
    };
    drift_diffusion = std::make_unique<LineComparison>(mesh().nodes(), equations_at, setup.units,
                                                       setup.model.epsilon);
  }

  const State &PaperCalculation::state() const
  {
    Assert(present, dealii::ExcNotInitialized());
    return *present;
  }

  const Problem &PaperCalculation::current_problem() const
  {
    problem.set_time(time());
    return problem;
  }

  RecoveryPolicy PaperCalculation::recovery() const
  {
    return RecoveryPolicy::of(solver.settings(), solver.estimates_error());
  }

  void PaperCalculation::check_steady_state_exists() const
  {
    boltzsweep::check_steady_state_exists(current_problem());
  }

  SolveReport PaperCalculation::solve_steady(const std::optional<double> bias)
  {
    if (!present)
      present = problem.initial_state();
    current_problem();
    if (bias)
      return continuation.solve(*bias, *present);
    SolveReport report;
    if (start)
      report = solve_steady_state(solver, *start, *present, /*allows_pseudo_time=*/false);
    if (!std::exchange(start, std::nullopt) || is_failure(report.status))
      report.append(solve_steady_state(solver, cold_start(solver, *present), *present));
    return report;
  }

  // On another mesh, drift-diffusion is as good a guess.
  void PaperCalculation::start_near(const Calculation &solved)
  {
    if (!(solved.grid() != grid()))
      start = dynamic_cast<const PaperCalculation &>(solved).state().unknowns;
  }

  SchemeTraits PaperCalculation::begin_steps()
  {
    end_steps();
    stepper.emplace(solver, make_time_scheme(setup.time.scheme, solver), setup.time);
    return {stepper->can_estimate_error(), stepper->order_of_accuracy()};
  }

  StepTrial PaperCalculation::try_step(const double end, const ErrorEstimate estimate)
  {
    Assert(stepper, dealii::ExcNotInitialized());
    return stepper->attempt(state(), end, estimate);
  }

  void PaperCalculation::accept_step()
  {
    stepper->accept(*present);
  }

  DataSamples PaperCalculation::sample_data()
  {
    // Evaluating the data shows bad ones before anything is written. A source is costly.
    const TimeSettings &time = setup.time;
    const double most_times = setup.model.source.depends_on_time() ? 2 : 200;
    const auto n_times = static_cast<int>(
        std::clamp(std::round(time.final_time / time.first_step()), 1., most_times));
    for (int k = n_times; k >= 0; --k)
      problem.set_time(time.final_time * k / n_times);
    return boltzsweep::sample_data(problem, time.final_time);
  }

  void PaperCalculation::inspect_step(const SolveReport &report, const double length)
  {
    current_problem();
    checks.check_step(state(), report, length);
    check_contact_limit();
  }

  void PaperCalculation::check_contact_limit()
  {
    if (!setup.is_device)
      return;
    const auto supply = problem.entering_fluxes(state().unknowns.inflow);
    const double unit = setup.units.current;
    warn_of_contact_limit("left", unit * state().face_flux.front(), unit * supply[0], checks);
    warn_of_contact_limit("right", -unit * state().face_flux.back(), unit * supply[1], checks);
  }

  bool PaperCalculation::shows_coarse_mesh() const
  {
    Warnings signs(solver);
    signs.check_resolution(state());
    return !signs.all().empty();
  }

  void PaperCalculation::inspect_result(Status /*status*/, const bool profiles_are_confirmed)
  {
    checks.check_velocity_cells();
    if (!profiles_are_confirmed)
      checks.check_resolution(state());
  }

  void PaperCalculation::write_snapshot(const double label)
  {
    current_problem();
    snapshots.write(state(), label);
  }

  void PaperCalculation::serialize_solver(Archive &archive)
  {
    continuation.serialize(archive);
    // Another accelerator, as a user may choose after a failure, starts without a memory.
    std::string accelerator = solver.settings().accelerator;
    archive.exchange_text("accelerator", accelerator);
    if (accelerator == solver.settings().accelerator)
      solver.serialize(archive);
  }

  void PaperCalculation::serialize_kinetic_state(Archive &archive)
  {
    present->serialize(archive, "state");
    checks.serialize(archive);
    snapshots.serialize(archive);
  }
}
