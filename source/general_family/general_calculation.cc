#include "general_family/general_calculation.h"

#include "algorithms/built_in_schemes.h"
#include "algorithms/step_error.h"
#include "calculation/common_warnings.h"
#include "calculation/compared_values.h"
#include "calculation/terminal_values.h"
#include "general_family/discretization/gather_cells.h"
#include "general_family/discretization/phase_space_data.h"
#include "general_family/hole_checks.h"
#include "general_family/iteration/scales.h"
#include "general_family/results/cell_means.h"
#include "output/terminal_columns.h"

namespace boltzsweep::general
{
  namespace
  {
    template <int dim>
    std::array<Vector, dim> nodes_of(const Grid &grid)
    {
      std::array<Vector, dim> nodes;
      nodes.back() = grid.y_nodes;
      nodes[0] = grid.x_nodes;
      return nodes;
    }

    template <int dim>
    Vector density_of(const Problem<dim> &problem, const Vector &f)
    {
      const auto weights = view(problem.momenta.weights.data(), problem.momenta.size());
      Vector density(problem.n_places());
      for (std::size_t place = 0; place < density.size(); ++place)
        for (unsigned int quadrant = 0; quadrant < problem.n_quadrants; ++quadrant)
          density[place] +=
              weights.dot(view(&f[problem.first_value(place / problem.n_corners, quadrant,
                                                      place % problem.n_corners)],
                               weights.size()));
      return density;
    }
  }

  template <int dim>
  GeneralCalculation<dim>::GeneralCalculation(const Setup &setup, const Grid &grid,
                                              const SolverSettings &settings,
                                              const Family::Purpose purpose)
      : Calculation(setup, grid),
        problem(setup, nodes_of<dim>(grid), resolution_of(setup, grid), grid.has_early_poisson),
        system(problem, settings,
               [this](const std::optional<double> bias, const double time)
               { return drift_diffusion_guess(bias, time); }),
        gives_steady_results(setup.is_steady() || purpose == Family::Purpose::comparison),
        continuation(setup.ranks, dim == 1 ? Predictor::most_points : points_kept_in_plane)
  {
    const Model &model = setup.model;
    bool varies = model.source.depends_on_time() || model.collision_frequency.depends_on_time();
    for (const auto *datum : {&model.inflow, &model.prescribed_field})
      varies = varies || (*datum && (*datum)->depends_on_time());
    for (const Contact &contact : setup.contacts)
      varies = varies || (contact.bias.depends_on_time() && !setup.is_swept(contact));
    refuse_if_steady(varies);
    if (purpose == Family::Purpose::results || !setup.is_steady() || setup.contacts.empty())
      present = initial_state();
  }

  // By default the electrons have the density of the doping, or with holes that of neutral
  // material.
  template <int dim>
  State GeneralCalculation<dim>::initial_state()
  {
    const Model &model = setup.model;
    State state = problem.make_state();
    Outline outline = {problem.electrostatics.doping, {}, Vector(problem.space.n_vertices()), {}};
    if (problem.holes)
    {
      Vector holes = outline.density;
      for (std::size_t place = 0; place < holes.size(); ++place)
      {
        outline.density[place] = problem.holes->recombination.neutral_density(holes[place]);
        holes[place] = problem.holes->recombination.neutral_density(-holes[place]);
      }
      state.holes = problem.at_vertices(holes.data());
      state.recombination.resize(state.holes.size());
      state.hole_inflows.resize(setup.terminals.size());
    }
    state.quantum.resize(setup.density_gradient > 0 ? problem.space.n_vertices() : 0);
    if (model.initial_distribution)
    {
      state.f = project_distribution(problem, *model.initial_distribution, 0);
      outline.density = density_of(problem, state.f);
    }
    else if (state.shape->n_values > 0)
      state.f = problem.maxwellians(outline.density.data());
    problem.electrostatics.set_contact_potentials(
        0, setup.is_bias_sweep() ? std::optional(setup.voltages.front()) : std::nullopt,
        outline.potential.data());
    if (problem.has_poisson_equation())
      problem.electrostatics.solve(outline.density.data(), outline.potential.data(), state.holes);
    state.unknowns = problem.isotropic_unknowns(outline);
    if (state.shape->n_values == 0)
      return state;

    // While the potentials rest, the total flux is the electrons' mean flux, which is zero.
    system.set_fluxes(state);
    const Vector fluxes = system.terminals().contact_fluxes(state.fluxes);
    for (std::size_t k = 0; k < fluxes.size() && model.has_terminals(); ++k)
      state.displacement[k] = -fluxes[k];
    return state;
  }

  template <int dim>
  void GeneralCalculation<dim>::check_steady_state_exists() const
  {
    bool collides = !setup.contacts.empty();
    for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
      collides = collides || std::isfinite(problem.collisions(cell).free_path());
    if (!setup.ranks.any(collides))
      throw InputError("Time/Scheme",
                       "without collisions and contacts, any function of the energy is a "
                       "steady state. Follow the initial distribution in time instead");
    if (problem.holes)
      refuse_floating_regions(problem);
  }

  template <int dim>
  SolveReport GeneralCalculation<dim>::solve_steady(const std::optional<double> bias)
  {
    if (setup.contacts.empty())
      return settle_without_contacts();
    if (!present)
      present = problem.make_state();
    SolveReport report;
    const bool tries_start = !bias && system.starts_from_other_biases();
    if (tries_start)
      report = find_steady_state(system, system.cold_start(), *present, PseudoTime::forbidden);
    if (!tries_start || is_failure(report.status))
      report.append(bias ? continuation.solve(system, *bias, *present)
                         : find_steady_state(system, system.cold_start(), *present));
    system.return_to(*present);
    system.forget_start(); // it was for this bias alone
    is_settled = is_settled || (report.status == Status::converged && gives_steady_results);
    return report;
  }

  // The steady equations leave the mass open, but very long steps keep that of the initial state.
  template <int dim>
  SolveReport GeneralCalculation<dim>::settle_without_contacts()
  {
    constexpr int most_steps = 20;
    const double rate = 1e-3 / system.settling_time();
    State last = *present;
    State result = problem.make_state();
    SolveReport total;
    for (int step = 0; step < most_steps; ++step, std::swap(last, result))
    {
      total.append(system.solve({last.time, rate, last, last.unknowns}, result));
      if (total.status != Status::converged)
        return total;
      if (weighted_distance(system.scales_near(result.unknowns), result.unknowns, last.unknowns,
                            setup.ranks) <= 1e3 * setup.solver.tolerance)
      {
        present = std::move(result);
        return total;
      }
    }
    total.status = Status::not_converged;
    total.notes.emplace_back("The solution does not settle; the source may add mass.");
    return total;
  }

  template <int dim>
  void GeneralCalculation<dim>::start_near(const Calculation &solved)
  {
    const auto &other = dynamic_cast<const GeneralCalculation &>(solved);
    system.start_near(other.system, *other.present);
  }

  template <int dim>
  void GeneralCalculation<dim>::drop_state()
  {
    present.reset();
    rest();
  }

  // In two dimensions the solver's work space is many times the state, and is soon made again.
  template <int dim>
  void GeneralCalculation<dim>::rest()
  {
    if (dim == 1)
      return;
    system.free_work_space();
    continuation.forget();
  }

  template <int dim>
  void GeneralCalculation<dim>::follow(Calculation &earlier)
  {
    checks = earlier.warnings();
    snapshot_labels = dynamic_cast<const GeneralCalculation &>(earlier).snapshot_labels;
  }

  template <int dim>
  SchemeTraits GeneralCalculation<dim>::begin_steps()
  {
    end_steps();
    is_settled = false;
    scheme = make_built_in_scheme<State>(setup.time.scheme, system);
    next = problem.make_state();
    return {scheme->can_estimate_error(), scheme->order_of_accuracy()};
  }

  template <int dim>
  void GeneralCalculation<dim>::end_steps()
  {
    scheme.reset();
    next.reset();
  }

  template <int dim>
  StepTrial GeneralCalculation<dim>::try_step(const double end, const ErrorEstimate estimate)
  {
    const auto step = scheme->attempt(*present, end, estimate, *next);
    StepTrial trial = {step.report, step.rate,
                       step.error != nullptr ? relative_error(*step.error) : 0};
    system.return_to(*present);
    return trial;
  }

  // step_error() knows a line of cells. A plane is handed to it as such a line for each axis, end
  // to end, in which a cell is as long as its area.
  template <int dim>
  double GeneralCalculation<dim>::relative_error(const State &error) const
  {
    const auto list = [this](const auto &value_at)
    {
      Vector values;
      for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
        for (unsigned int axis = 0; axis < dim; ++axis)
          values.push_back(value_at(cell, axis));
      return gather_cells(problem.space, values.data(), dim);
    };
    const auto weights = view(problem.momenta.weights.data(), problem.momenta.size());
    const auto sizes_of = [&](const State &state, const double *potential)
    {
      StepSizes sizes;
      double square = 0;
      sizes.squares = list(
          [&](const std::size_t cell, const unsigned int axis)
          {
            if (axis == 0)
              square = weights.dot(Eigen::MatrixXd::Map(&state.f[problem.first_value(cell, 0, 0)],
                                                        weights.size(),
                                                        problem.n_quadrants * problem.n_corners)
                                       .rowwise()
                                       .squaredNorm());
            return square;
          });
      sizes.field =
          list([&](const std::size_t cell, const unsigned int axis)
               { return problem.space.field(potential, problem.space.cells[cell], axis); });
      sizes.face_flux = list(
          [&](const std::size_t cell, const unsigned int axis)
          {
            const bool is_inner = problem.space.cells[cell].position[axis] > 0;
            return is_inner || &state != &error ? state.fluxes[problem.face_index(cell, axis, 0)]
                                                : 0;
          });
      sizes.face_flux.push_back(0);
      sizes.thermal_flux = list([&](const std::size_t cell, unsigned int)
                                { return std::abs(cell_mean<dim>(state.parts().density, cell)); });
      return sizes;
    };

    // Only the field of the charges counts, since that of the contacts may jump in time.
    Vector potential(problem.space.n_vertices());
    Vector charges(error.parts().density, error.parts().density + problem.n_places());
    for (std::size_t place = 0; problem.holes && place < charges.size(); ++place)
      charges[place] -= error.holes[problem.space.vertex_of_place(place)];
    if (problem.has_poisson_equation())
      problem.electrostatics.solve_change(std::move(charges), potential.data());

    Vector ends = {0};
    for (const double volume : list([this](const std::size_t cell, unsigned int)
                                    { return problem.space.cells[cell].volume; }))
      ends.push_back(ends.back() + volume);
    const Vector &x_nodes = grid().x_nodes;
    return step_error(sizes_of(error, potential.data()), sizes_of(*next, next->parts().potential),
                      ends,
                      /*thermal_potential=*/ends.back() / (x_nodes.back() - x_nodes.front()),
                      setup.time, setup.solver);
  }

  template <int dim>
  void GeneralCalculation<dim>::accept_step()
  {
    scheme->accept(*present, *next);
    system.return_to(*present);
  }

  // Data that vary in space too are sampled along the diagonal of the mesh.
  template <int dim>
  DataSamples GeneralCalculation<dim>::sample_data()
  {
    const Model &model = setup.model;
    std::vector<const Function *> data = {&model.source, &model.collision_frequency};
    for (const auto *datum : {&model.inflow, &model.prescribed_field})
      if (*datum)
        data.push_back(&**datum);
    if (setup.plane)
      data.push_back(&setup.plane->prescribed_field_y);
    for (const Contact &contact : setup.contacts)
      data.push_back(&contact.bias);

    const auto along = [this](const unsigned int axis, const double share)
    {
      return (1 - share) * problem.space.nodes[axis].front() +
             share * problem.space.nodes[axis].back();
    };
    DataSamples samples(setup.time.final_time);
    for (const Function *datum : data)
    {
      std::vector<std::function<double(double)>> places;
      for (const double share : setup.is_device ? Vector{0.5} : Vector{0.19, 0.47, 0.83})
        places.emplace_back(
            [datum, x = along(0, share), y = along(dim - 1, share),
             v = share * model.alpha](const double time) {
              return datum->at({x, y, v, -v, time});
            });
      if (datum->depends_on_time())
        samples.add(places);
    }
    return samples;
  }

  template <int dim>
  double GeneralCalculation<dim>::current_unit() const
  {
    const Units &units = setup.units;
    return units.current * setup.model.alpha / setup.model.epsilon *
           (dim > 1 ? units.sheet_density / units.density : 1);
  }

  template <int dim>
  Vector GeneralCalculation<dim>::terminal_fluxes() const
  {
    Vector fluxes = electron_fluxes();
    for (std::size_t k = 0; k < present->hole_inflows.size(); ++k)
      fluxes[k] -= present->hole_inflows[k];
    return fluxes;
  }

  // They have the signs of the columns current_NAME, which are their sums.
  template <int dim>
  Record GeneralCalculation<dim>::carrier_columns() const
  {
    Record columns;
    const Vector of_electrons = problem.holes ? electron_fluxes() : Vector();
    const Vector corrections = flux_corrections();
    for (std::size_t k = 0; k < of_electrons.size(); ++k)
    {
      std::array fluxes = {of_electrons[k], -present->hole_inflows[k]};
      if (const double both = std::abs(fluxes[0]) + std::abs(fluxes[1]); !corrections.empty())
        for (double &flux : fluxes)
          flux += corrections[k] * (both > 0 ? std::abs(flux) / both : 0.5);
      const double unit = (dim == 1 && k == 0 ? 1 : -1) * current_unit();
      const std::string name = current_prefix + column_name(setup, k);
      append(columns,
             {{"electron_" + name, 0 + unit * fluxes[0]}, {"hole_" + name, 0 + unit * fluxes[1]}});
    }
    return columns;
  }

  template <int dim>
  Vector GeneralCalculation<dim>::electron_fluxes() const
  {
    return is_settled && setup.is_device ? system.terminals_of(*present).steady_fluxes(*present)
                                         : system.terminals().contact_fluxes(present->fluxes);
  }

  template <int dim>
  Vector GeneralCalculation<dim>::charges() const
  {
    if (!setup.is_device)
      return {};
    Vector values = system.terminals().charges(*present);
    view(values.data(), values.size()) *= charge_unit(setup) / problem.electrostatics.screening;
    return values;
  }

  template <int dim>
  Answer GeneralCalculation<dim>::answer_with(Vector currents) const
  {
    Answer answer;
    answer.currents = std::move(currents);
    answer.charges = charges();
    for (const double flux : system.terminals().contact_fluxes(present->fluxes))
      answer.imbalance -= current_unit() * flux;
    for (const double flux : present->hole_inflows)
      answer.imbalance += current_unit() * flux;
    answer.is_at_rest = setup.is_at_rest(time(), bias());
    answer.least_resolved = current_unit() * least_resolved_flux(setup);
    answer.current_floor =
        std::max(answer.least_resolved,
                 current_floor(setup, answer.is_at_rest,
                               current_unit() * system.terminals_of(*present).thermal_flux(
                                                    present->parts().density)));
    return answer;
  }

  template <int dim>
  double GeneralCalculation<dim>::bias() const
  {
    for (const auto &[vertex, contact, x, y] : problem.space.fixed_vertices)
      if (setup.contacts[contact].terminal == setup.swept_terminal)
        return setup.is_bias_sweep()
                   ? setup.model.thermal_potential() * present->parts().potential[vertex] -
                         setup.contact_potential(contact, 0, /*bias=*/0., x, y)
                   : setup.contacts[contact].bias.at({x, y, 0, 0, time()});
    return 0;
  }

  template <int dim>
  PhaseSpaceMeans GeneralCalculation<dim>::distribution() const
  {
    return {grid().x_nodes, grid().y_nodes, phase_space_nodes(problem),
            phase_space_means(problem, system, *present)};
  }

  template <int dim>
  Record GeneralCalculation<dim>::integrals() const
  {
    const Parts<const double> parts = present->parts();
    const Vector potential = present->electrostatic(parts.potential);
    std::array<double, 2> sums = {};
    for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
    {
      const double volume = problem.space.cells[cell].volume;
      sums[0] += volume * cell_mean<dim>(parts.density, cell);
      for (unsigned int axis = 0; axis < dim; ++axis)
        sums[1] += volume * std::pow(problem.field(potential.data(), cell, axis), 2);
    }
    setup.ranks.sum(sums.data(), sums.size());
    const Units &units = setup.units;
    return {{"mass", units.density * std::pow(units.sheet_density / units.density, dim) * sums[0]},
            {"field_norm", setup.model.thermal_potential() * std::sqrt(sums[1])}};
  }

  template <int dim>
  Record GeneralCalculation<dim>::diagnostics(const StepTrial &last) const
  {
    return {
        {"velocity_loss", current_unit() * present->loss_flux},
        {"observed_rate", last.report.contraction > 0 ? last.report.contraction : std::nan("")}};
  }

  template <int dim>
  void GeneralCalculation<dim>::inspect_steady_state(const SolveReport &report)
  {
    warn_of_round_off(report, checks);
    check_contacts();
    check_holes();
  }

  // The loss of a steady device is part of its error estimate.
  template <int dim>
  void GeneralCalculation<dim>::inspect_step(const SolveReport & /*report*/, double /*length*/)
  {
    const double flux =
        std::max(largest_magnitude(terminal_fluxes()),
                 system.terminals_of(*present).thermal_flux(present->parts().density));
    if (std::abs(present->loss_flux) > setup.mesh.tolerance * flux)
      checks.add("loss", "Electrons are lost through the largest momentum. Raise Mesh/V max.");
    if (time() >= setup.time.final_time) // on the way, holes also charge the junctions
      check_holes();
    check_contacts();
  }

  template <int dim>
  void GeneralCalculation<dim>::check_contacts()
  {
    if (!setup.is_device)
      return;

    // For each contact: its area, its electrons' flux, what it has at rest, and where it is at its
    // limit.
    const double flux_at_rest = Injection<dim>(problem.momenta, 0, {}, 0).inward_flux;
    constexpr double supersonic = 1.5; // thermal velocities
    const double limit = std::min(supersonic, 0.99 * Injection<dim>::most_drift(problem.momenta));
    Eigen::Matrix4Xd sums = Eigen::Matrix4Xd::Zero(4, Eigen::Index(setup.contacts.size()));
    for (std::size_t face = 0; face < problem.space.contact_faces.size(); ++face)
    {
      const auto &[cell, axis, side, contact] = problem.space.contact_faces[face];
      sums.col(contact) +=
          problem.space.cells[cell].volume / problem.space.cells[cell].widths[axis] *
          Eigen::Vector4d(
              1, (side == 0 ? 1 : -1) * present->fluxes[problem.face_index(cell, axis, side)],
              flux_at_rest * problem.boundaries.mean_density(face),
              setup.contacts[contact].drifts() && present->parts().response[face] > limit ? 1 : 0);
    }
    setup.ranks.sum(sums.data(), sums.size());

    const double density_unit = setup.units.current * setup.model.alpha;
    for (unsigned int number = 0; number < setup.contacts.size(); ++number)
    {
      const Contact &contact = setup.contacts[number];
      const Eigen::Vector4d means = sums.col(number) / sums(0, number);
      if (contact.type == ContactType::thermal && !contact.is_p_type)
        warn_of_contact_limit(contact.name, density_unit * means[1], density_unit * means[2],
                              checks);
      if (means[3] > 0.5)
        checks.add("contact", "The " + contact.name +
                                  " contact may limit the current: its electrons drift far faster "
                                  "than they diffuse, and part of the bias then falls in front of "
                                  "it. Give that end a layer of higher doping.");
    }
  }

  template <int dim>
  void GeneralCalculation<dim>::check_holes()
  {
    if (problem.holes && carries_mainly_holes(problem, *present, electron_fluxes()))
      checks.add("holes carry",
                 "The current is mainly that of holes, which are not kinetic. They drift "
                 "and diffuse with their low-field mobility, so they never heat or saturate.");
  }

  // In two dimensions the solver's memory is many times the state, and belongs to one way of
  // sharing out the cells. It only saves sweeps, so it is left out there.
  template <int dim>
  void GeneralCalculation<dim>::serialize_solver(Archive &archive)
  {
    if (dim > 1)
      return;
    continuation.serialize(archive);
    system.serialize(archive);
  }

  template <int dim>
  void GeneralCalculation<dim>::serialize_kinetic_state(Archive &archive)
  {
    present->serialize(archive, "state");
    is_settled = is_settled || (archive.may_restore() && setup.is_steady());
    system.return_to(*present);
    checks.serialize(archive);
    archive.exchange("snapshots/times", snapshot_labels);
  }

  template class GeneralCalculation<1>;
  template class GeneralCalculation<2>;
}
