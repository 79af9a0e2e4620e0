#include "general_family/general_calculation.h"

#include "algorithms/built_in_schemes.h"
#include "algorithms/step_error.h"
#include "calculation/contact_limit.h"

namespace boltzsweep::general
{
  namespace
  {
    MomentumResolution resolution_of(const Setup &setup, const Grid &grid)
    {
      return {grid.n_v / 2, setup.scattering ? grid.n_v / 2 : 0,
              band_of(setup).energy(grid.v_max * grid.v_max)};
    }
  }

  GeneralCalculation::GeneralCalculation(const Setup &setup, const Grid &grid,
                                         const SolverSettings &settings,
                                         const Family::Purpose purpose, VelocityCurves &curves)
      : setup(setup),
        numbers_of_mesh(grid),
        problem(setup, {grid.x_nodes}, resolution_of(setup, grid)),
        guess_equations(setup, grid.x_nodes, curves, VelocityCurves::Accuracy::for_guess),
        system(problem, settings,
               [this](const std::optional<double> bias) { return drift_diffusion_guess(bias); })
  {
    for (unsigned int end = 0; setup.is_steady() && end < setup.contacts.size(); ++end)
      if (setup.contacts[end].bias.depends_on_time() &&
          !(setup.is_bias_sweep() && end == setup.swept_terminal))
        throw InputError(setup.is_bias_sweep() ? "Bias sweep/Voltages" : "Time/Scheme",
                         "the data depend on t, so there is no steady state");
    if (purpose == Family::Purpose::results || !setup.is_steady())
      present = initial_state();
    if (purpose == Family::Purpose::results && setup.output.compares_with_drift_diffusion)
    {
      const DeviceDriftDiffusion finer(setup, DriftDiffusionComparison::nodes_for(grid.x_nodes),
                                       curves, VelocityCurves::Accuracy::for_output);
      drift_diffusion.emplace(
          grid.x_nodes,
          [this, finer](const double time)
          {
            return finer.equations(time, this->setup.is_bias_sweep() ? std::optional(bias())
                                                                     : std::nullopt);
          },
          setup.units, setup.model.epsilon);
    }
  }

  // The electrons have the density of the doping, so there is no charge.
  State GeneralCalculation::initial_state() const
  {
    Vector potential(problem.space.n_vertices());
    problem.set_contact_potentials(
        0, setup.is_bias_sweep() ? std::optional(setup.voltages.front()) : std::nullopt, potential);
    problem.space.solve_poisson(Vector(problem.n_places()), potential);
    State state = problem.maxwellian_state(problem.maxwellian_unknowns(problem.doping, potential));
    Sweep<1>(problem).set_fluxes(state);

    // While the potentials rest, the total flux is the electrons' mean flux, which is zero.
    state.displacement = {-state.fluxes.front(), state.fluxes.back()};
    return state;
  }

  Unknowns GeneralCalculation::drift_diffusion_guess(const std::optional<double> bias) const
  {
    const DriftDiffusionEquations equations = guess_equations.equations(0, bias);
    const DriftDiffusionSolution limit =
        equations.steady_state().value_or(equations.neutral_state());
    Vector density;
    Vector potential(problem.space.n_vertices());
    for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
      for (const unsigned int corner : {0, 1})
      {
        density.push_back(limit.density[cell + corner]);
        potential[problem.space.cells[cell].vertices[corner]] =
            limit.potential[cell + corner] / setup.model.thermal_potential();
      }
    Unknowns guess = problem.maxwellian_unknowns(density, potential);

    // Drift-diffusion knows no limit to the velocity in a short device.
    constexpr double most_drift = 1;
    for (const unsigned int end : {0, 1})
      if (const Setup::Contact &contact = setup.contacts[end]; contact.type == ContactType::ohmic)
        guess.drift[end] =
            std::clamp((end == 0 ? 1 : -1) * limit.current / (setup.model.alpha * contact.density),
                       -most_drift, most_drift);
    return guess;
  }

  SolveReport GeneralCalculation::solve_steady(const std::optional<double> bias)
  {
    if (!present)
      present = problem.make_state();
    // At a barrier the density changes by decades from bias to bias. Drift-diffusion follows that,
    // and an extrapolation does not.
    if (bias)
      system.set_bias(*bias);
    SolveReport report = bias && !has_barrier(setup)
                             ? continuation.solve(system, *bias, *present)
                             : find_steady_state(system, system.cold_start(), *present);
    if (report.status == Status::converged && setup.is_steady())
      replace_drowned_fluxes();
    return report;
  }

  // A flux is the difference of two thermal fluxes. Behind a barrier these can be so much larger
  // that only their noise is left. A steady flux is the same everywhere, so it is then taken
  // from the contact with the fewest electrons.
  void GeneralCalculation::replace_drowned_fluxes()
  {
    constexpr double least_share = 1e-6; // of the thermal flux
    Vector &fluxes = present->fluxes;
    const double flux = quietest_contact(setup) == 0 ? fluxes.front() : fluxes.back();
    for (std::size_t face = 0; face < fluxes.size(); ++face)
    {
      const std::size_t cell = std::min(face, problem.n_cells() - 1);
      if (std::abs(flux) < least_share * cell_mean<1>(present->unknowns.density, cell))
        fluxes[face] = flux;
    }
  }

  bool GeneralCalculation::begin_steps()
  {
    end_steps();
    scheme = make_built_in_scheme<State>(setup.time.scheme, system);
    next = problem.make_state();
    return scheme->can_estimate_error();
  }

  void GeneralCalculation::end_steps()
  {
    scheme.reset();
    next.reset();
  }

  StepTrial GeneralCalculation::try_step(const double end, const ErrorEstimate estimate)
  {
    const auto step = scheme->attempt(*present, end, estimate, *next);
    return {step.report, step.rate, step.error != nullptr ? relative_error(*step.error) : 0};
  }

  double GeneralCalculation::relative_error(const State &error) const
  {
    const auto sizes_of = [this](const State &state)
    {
      StepSizes sizes;
      const std::size_t n_points = problem.momenta.size();
      for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
      {
        double &sum = sizes.squares.emplace_back();
        for (std::size_t first = problem.first_value(cell, 0, 0);
             first < problem.first_value(cell + 1, 0, 0); first += n_points)
          for (std::size_t point = 0; point < n_points; ++point)
            sum += problem.momenta.weights[point] * state.f[first + point] * state.f[first + point];
        sizes.field.push_back(problem.space.field(state.unknowns.potential, cell, 0));
        sizes.face_flux.push_back(state.fluxes[problem.face_index(cell, 0, 0)]);
        sizes.thermal_flux.push_back(std::abs(cell_mean<1>(state.unknowns.density, cell)));
      }
      sizes.face_flux.push_back(state.fluxes.back());
      return sizes;
    };
    return step_error(sizes_of(error), sizes_of(*next), numbers_of_mesh.x_nodes,
                      /*thermal_potential=*/1, setup.time, setup.solver);
  }

  void GeneralCalculation::accept_step()
  {
    scheme->accept(*present, *next);
  }

  DataSamples GeneralCalculation::sample_data()
  {
    DataSamples samples(setup.time.final_time);
    for (const Setup::Contact &contact : setup.contacts)
      if (contact.bias.depends_on_time())
        samples.add({[&contact](const double time) { return contact.bias(0, 0, time); }});
    return samples;
  }

  void GeneralCalculation::review_initial_state()
  {
    if (drift_diffusion)
      drift_diffusion->start_neutral();
  }

  void GeneralCalculation::review_steady_state(const SolveReport &report)
  {
    if (report.is_at_round_off)
      checks.add("round-off", "Round-off stopped the iteration at " +
                                  short_text(report.residual, 1) +
                                  "; Solver/Tolerance asks for more than the arithmetic gives.");
    check_contacts();
    if (drift_diffusion)
      drift_diffusion->solve_steady();
  }

  // The loss of a steady state is part of its error estimate.
  void GeneralCalculation::review_step(const SolveReport & /*report*/, double /*length*/)
  {
    const double current =
        std::max(std::abs(present->fluxes.front()), std::abs(present->fluxes.back()));
    if (std::abs(present->loss_flux) >
        setup.mesh.tolerance * std::max(current, thermal_current() / current_unit()))
      checks.add("loss", "Electrons are lost through the largest momentum. Raise Mesh/V max.");
    check_contacts();
    if (drift_diffusion)
      drift_diffusion->step_to(time(), setup.time.scheme != "Euler");
  }

  void GeneralCalculation::check_contacts()
  {
    const double flux_at_rest = Injection<1>(problem.momenta, 0, 0).inward_flux;
    for (const unsigned int end : {0, 1})
    {
      const Setup::Contact &contact = setup.contacts[end];
      const double inward = end == 0 ? present->fluxes.front() : -present->fluxes.back();
      if (contact.type == ContactType::thermal)
        warn_of_contact_limit(contact.name, current_unit() * inward,
                              current_unit() * contact.density * flux_at_rest, checks);
      constexpr double at_limit = 0.99;
      if (present->unknowns.drift[end] > at_limit * Injection<1>::most_drift(problem.momenta))
        checks.add(
            "contact",
            "The " + contact.name +
                " contact limits the current: its electrons drift as fast as "
                "the mesh allows. Give that end a layer of higher doping, or raise Mesh/V max.");
    }
  }

  void GeneralCalculation::review_result(const Status status, const bool profiles_are_confirmed)
  {
    if (status == Status::converged && !profiles_are_confirmed && shows_coarse_mesh())
      checks.add("negative", "f is markedly negative, so the profiles may be off. Raise Mesh/X "
                             "cells and Mesh/V cells.");
    if (status == Status::converged && drift_diffusion)
      drift_diffusion->warn_if_failed(checks);
  }

  void GeneralCalculation::serialize_solver(Archive &archive)
  {
    continuation.serialize(archive);
    system.serialize(archive);
  }

  void GeneralCalculation::serialize_state(Archive &archive)
  {
    present->serialize(archive, "state");
    checks.serialize(archive);
    archive.exchange("snapshots/times", snapshot_labels);
    if (drift_diffusion)
      drift_diffusion->serialize(archive);
  }
}
