#include "general_family/iteration/system.h"

#include "base/huge_pages.h"
#include "general_family/discretization/phase_space_data.h"
#include "general_family/discretization/transfer.h"
#include "general_family/iteration/correctors.h"
#include "general_family/iteration/scales.h"

#include <deal.II/base/exceptions.h>

namespace boltzsweep::general
{
  // Of the current, from one solve to the next that starts from it. What the first left of its
  // error would outweigh a far smaller current.
  constexpr double most_fall = 4;

  template <int dim>
  System<dim>::System(Problem<dim> &problem, const SolverSettings &settings, Guesser guesser)
      : problem(problem),
        settings(settings),
        guesser(std::move(guesser)),
        map(problem, make_corrector(problem, settings)),
        retry(std::in_place, settings, problem.space.ranks),
        predictors{Predictor(problem.space.ranks), Predictor(problem.space.ranks)}
  {
  }

  template <int dim>
  RecoveryPolicy System<dim>::recovery() const
  {
    RecoveryPolicy policy = RecoveryPolicy::of(settings, bounds_error());
    if (dim > 1) // each failure takes seconds, and the likely cause is the mesh
    {
      policy.most_failed_increments = 1;
      policy.most_failed_steps = 2;
    }
    return policy;
  }

  template <int dim>
  Stage System<dim>::stage_at(const double time)
  {
    const Model &model = problem.setup.model;
    if (model.collision_frequency.depends_on_time()) // the corrector has matrices of the old rates
      map.corrector->forget();
    problem.set_time(time);
    const auto is_due = [&](const Function &datum)
    { return !time_of_data || (datum.depends_on_time() && time_of_data != time); };
    if (!model.source.is_zero() && is_due(model.source))
      source = project_distribution(problem, model.source, time, model.epsilon / model.alpha);
    if (model.inflow && is_due(*model.inflow))
      inflow = project_inflow(problem, *model.inflow, time);
    time_of_data = time;
    return {0, nullptr, source.empty() ? nullptr : &source, inflow.empty() ? nullptr : &inflow};
  }

  // A change at a contact alone would put all of it across one cell. So it is spread over the
  // device, as in a capacitor.
  template <int dim>
  void System<dim>::set_contact_potentials(const double time, Vector &guess) const
  {
    const auto potential =
        view(problem.layout().parts(guess).potential, problem.space.n_vertices());
    Eigen::VectorXd change = potential;
    problem.electrostatics.set_contact_potentials(time, bias, change.data());
    change -= potential;
    constexpr double negligible = 1e-3;
    if (change.lpNorm<Eigen::Infinity>() > negligible)
    {
      problem.electrostatics.solve_change(Vector(problem.n_places()), change.data());
      view(problem.layout().parts(guess).potential, change.size()) += change;
    }
    problem.electrostatics.set_contact_potentials(time, bias,
                                                  problem.layout().parts(guess).potential);
  }

  template <int dim>
  void System<dim>::return_to(const State &state)
  {
    problem.set_time(state.time);
    if (problem.set_surface_rates(state.surface_rates))
    {
      map.corrector->forget();
      map.terminals.forget();
    }
  }

  template <int dim>
  bool System<dim>::set_held_fields(const double time, State &state) const
  {
    const Setup &setup = problem.setup;
    if (!setup.has_held_fields())
      return true;
    const Limit known = time == 0 ? Limit(limit()) : guesser(bias, time);
    if (!known.is_solved)
      return false;
    state.quantum = known.quantum;
    state.surface_rates = known.surface_rates;
    return true;
  }

  // Returns false if drift-diffusion has not given what the solve needs of it.
  template <int dim>
  bool System<dim>::begin_carriers(const Equation &equation, State &result)
  {
    result.time = equation.time;
    if (!set_held_fields(equation.time, result))
      return false;
    return_to(result);
    if (!problem.holes)
      return true;
    if (equation.rate > 0)
    {
      map.holes->begin_step(equation.rate, equation.history.holes);
      result.holes = equation.history.holes;
      return true;
    }
    if (!limit().is_solved)
      return false;
    result.holes = limit().holes;
    map.holes->begin_steady(result.electrostatic(limit().outline.potential.data()), result.holes);
    return true;
  }

  // Where Poisson's equation is that of drift-diffusion, so is the equilibrium, with Maxwellians at
  // rest. No sweep could find an inversion layer that no contact feeds.
  template <int dim>
  bool System<dim>::set_equilibrium(const Equation &equation, State &result)
  {
    if (equation.rate > 0 || !problem.space.is_poisson_lumped ||
        !problem.setup.is_at_rest(0, bias) || !limit().is_solved)
      return false;
    Outline outline = limit().outline;
    outline.response.clear();
    result.unknowns = problem.isotropic_unknowns(outline);
    result.f = result.shape->n_values > 0 ? problem.maxwellians(outline.density.data()) : Vector();
    result.recombination.resize(result.holes.size());
    result.hole_inflows.resize(problem.holes ? result.displacement.size() : 0);
    for (Vector *part :
         {&result.fluxes, &result.displacement, &result.recombination, &result.hole_inflows})
      std::fill(part->begin(), part->end(), 0.);
    result.loss_flux = 0;
    return true;
  }

  template <int dim>
  SolveReport System<dim>::attempt(const Equation &equation, Vector guess,
                                   const DampedRetry::Attempt &how, State &result)
  {
    SolveReport report;
    if (!begin_carriers(equation, result))
    {
      report.status = Status::diverged;
      report.notes.emplace_back("Drift-diffusion, on which this solve builds, has failed.");
      return report;
    }
    if (set_equilibrium(equation, result))
    {
      report.status = Status::converged;
      return report;
    }

    IterationLimits limits;
    limits.tolerance = std::max(settings.tolerance, equation.tolerance.value_or(0));
    limits.maximum_sweeps = how.allowed_sweeps;
    limits.round_off_level = 1e-11;
    if (dim > 1 && recovery().is_on &&
        !how.is_retry) // or it may wander for as long as round-off likes
      limits.most_far = 15;

    Stage stage = stage_at(equation.time);
    if (equation.rate > 0)
    {
      stage.shift = equation.rate * problem.setup.model.epsilon / problem.setup.model.alpha;
      stage.history = &equation.history.f;
    }
    // Pseudo-time steps need f even where the steady state does not.
    result.f.resize(equation.rate > 0 ? stage.history->size()
                                      : result.shape->n_values * problem.n_cells());
    result.f.shrink_to_fit();
    move_to_huge_pages(guess);
    set_contact_potentials(equation.time, guess);
    map.begin(stage, limits, result);
    if (recovery().is_on && bounds_error())
    {
      const Parts<double> start = problem.layout().parts(guess);
      map.terminals.follow(start.potential);
      constexpr double least = dim == 1 ? 30 : 50, most = 200; // sweeps without progress
      limits.patience = unsigned(std::min(least + 2 * map.memory(start.density), most));
    }
    const bool needs_shapes = std::exchange(is_cold, false) && dim > 1 && problem.setup.scattering;
    constexpr unsigned int to_heat = 4; // sweeps, after which the accelerator has shapes to go by
    const unsigned int n_first = needs_shapes ? std::min(to_heat, limits.maximum_sweeps - 1) : 0;
    for (unsigned int k = 0; k < n_first; ++k)
      map.sweep_at_fixed_density(guess);
    limits.maximum_sweeps -= n_first;
    static_cast<IterationReport &>(report) = iterate(map, how.mixing, limits, guess);
    report.sweeps += n_first;
    report.contraction = report.observed_rate();
    report.sweep_seconds = map.sweep_seconds();
    if (report.status == Status::converged)
    {
      if (!result.f.empty())
        map.corrector->add_to(result.f);
      set_displacement(equation, result);
    }
    else if (is_failure(report.status))
      map.corrector->forget();
    return report;
  }

  // Poisson's residual at a contact is the charge on the contact. Its change, by the scheme's own
  // derivative, makes the currents of all terminals sum to zero.
  template <int dim>
  void System<dim>::set_displacement(const Equation &equation, State &result) const
  {
    std::fill(result.displacement.begin(), result.displacement.end(), 0.);
    const Model &model = problem.setup.model;
    if (equation.rate == 0 || !model.has_terminals())
      return;
    const Vector now = map.terminals.charges(result);
    const Vector before = map.terminals.charges(equation.history);
    for (std::size_t k = 0; k < now.size(); ++k)
      result.displacement[k] = -equation.rate * model.epsilon * (now[k] - before[k]) /
                               (model.alpha * problem.electrostatics.by_density());
  }

  template <int dim>
  SolveReport System<dim>::solve(const Equation &equation, State &result)
  {
    Assert(&result != &equation.history,
           dealii::ExcMessage("A solve cannot overwrite its history."));
    Vector predicted;
    if (equation.sequence)
      predictors[*equation.sequence].predict(equation.time, scales_near(equation.guess), predicted);

    SolveReport report = retry->solve(
        recovery(),
        [&](const DampedRetry::Attempt &how)
        {
          return attempt(equation,
                         predicted.empty() ? equation.guess : std::exchange(predicted, {}), how,
                         result);
        });
    if (report.status == Status::converged && equation.sequence)
      predictors[*equation.sequence].record(equation.time, result.unknowns);
    return report;
  }

  // In a plane, a damped try from a bad prediction takes far longer than a cold start.
  template <int dim>
  SolveReport System<dim>::solve_briefly(const Equation &equation, State &result)
  {
    RecoveryPolicy policy = recovery();
    policy.is_on = policy.is_on && dim == 1;
    return retry->solve(policy, [&](const DampedRetry::Attempt &how)
                        { return attempt(equation, equation.guess, how, result); });
  }

  template <int dim>
  auto System<dim>::limit() const -> const KnownLimit &
  {
    if (!last_limit || last_limit->bias != bias)
      last_limit = {guesser(bias, 0), bias, {}};
    return *last_limit;
  }

  // The limit's, as a measure for others. It does not vanish in empty cells.
  template <int dim>
  const Vector &System<dim>::reference_density() const
  {
    const Outline &outline = limit().outline;
    if (!std::exchange(last_limit->has_reference, true))
    {
      const double vacuum = map.vacuum_near(outline.potential.data(), outline.density.data());
      for (const double density : outline.density)
        last_limit->reference.push_back(density + vacuum);
    }
    return last_limit->reference;
  }

  // Electrons that bounce in a well settle slowly, so their directions are worth taking over too.
  // Where few electrons cross a barrier, the dense layers are in equilibrium to many digits, and an
  // interpolation would spoil that. There, and from other biases, only the departure from
  // drift-diffusion is taken over.
  template <int dim>
  void System<dim>::start_near(const System &other, const State &state)
  {
    forget_start();
    has_other_biases = &other.problem.setup != &problem.setup;
    if (!other.is_plausible(state.unknowns)) // that mesh is far too coarse
      return;
    if (has_other_biases && follows_limit() && other.limit().current > most_fall * limit().current)
      return;
    better_start = problem.isotropic_unknowns(transfer(other.problem, state.parts(), problem));
    const Parts<double> start = problem.layout().parts(better_start);
    has_directions = other.problem.momenta.nodes == problem.momenta.nodes;
    if (has_directions)
      transfer_directions(other.problem, state.parts(), problem, start);
    if (follows_limit() || has_other_biases)
    {
      bias = other.bias;
      const Vector unknowns = other.problem.isotropic_unknowns(other.limit().outline);
      const Outline known =
          transfer(other.problem, other.problem.layout().parts(unknowns), problem);
      const Limit &own = limit();
      const Vector &reference = reference_density();
      Vector factors;
      Outline rest;
      for (std::size_t place = 0; place < problem.n_places(); ++place)
      {
        const double vacuum = reference[place] - own.outline.density[place];
        factors.push_back(reference[place] / (known.density[place] + vacuum));
        rest.density.push_back(own.outline.density[place] - factors.back() * known.density[place]);
      }
      for (std::size_t vertex = 0; vertex < known.potential.size(); ++vertex)
        rest.potential.push_back(own.outline.potential[vertex] - known.potential[vertex]);
      problem.scale(factors, better_start);
      view(better_start.data(), better_start.size()) +=
          view(problem.isotropic_unknowns(rest).data(), better_start.size());
    }
    problem.set_sums(better_start);
  }

  template <int dim>
  Vector System<dim>::cold_start() const
  {
    is_cold = better_start.empty() || !has_directions;
    return better_start.empty() ? problem.isotropic_unknowns(limit().outline)
                                : std::exchange(better_start, {});
  }

  template <int dim>
  bool System<dim>::is_out_of_reach(const double from, const double to)
  {
    if (!follows_limit())
      return false;
    bias = from;
    const double before = limit().current;
    bias = to;
    return before > most_fall * limit().current;
  }

  template <int dim>
  State System<dim>::state_from(const Vector &unknowns) const
  {
    State state = make_state();
    state.unknowns = unknowns;
    state.f = problem.maxwellians(state.parts().density);
    state.holes = limit().holes;
    state.quantum = limit().quantum;
    return state;
  }

  // The time that electrons take to cross the device, in flight and by drift or diffusion.
  template <int dim>
  double System<dim>::settling_time() const
  {
    const Model &model = problem.setup.model;
    Vector potential(problem.space.n_vertices());
    problem.electrostatics.set_contact_potentials(0, bias, potential.data());
    const auto [lowest, highest] = std::minmax_element(potential.begin(), potential.end());
    const Vector &nodes = problem.space.nodes[0];
    const double length = nodes.back() - nodes.front();
    PhasePoint middle = {nodes.front() + 0.5 * length};
    middle.y = dim > 1
                   ? 0.5 * (problem.space.nodes.back().front() + problem.space.nodes.back().back())
                   : 0;
    return model.epsilon * length / model.alpha +
           model.collision_frequency.at(middle) * length * length /
               (model.temperature() * (1 + *highest - *lowest));
  }

  // At a barrier the density changes by decades from bias to bias, which no extrapolation follows.
  // Drift-diffusion does, so only the ratio to its density is extrapolated there.
  template <int dim>
  bool System<dim>::follows_limit() const
  {
    return problem.setup.has_barrier();
  }

  template <int dim>
  Vector System<dim>::pack(const Vector &unknowns) const
  {
    Vector vector = unknowns;
    if (!follows_limit())
      return vector;
    Vector factors = reference_density();
    for (double &factor : factors)
      factor = 1 / factor;
    problem.scale(factors, vector);
    view(problem.layout().parts(vector).potential, problem.space.n_vertices()) -=
        view(limit().outline.potential.data(), problem.space.n_vertices());
    return vector;
  }

  template <int dim>
  Vector System<dim>::unpack(const Vector &vector) const
  {
    Vector unknowns = vector;
    if (!follows_limit())
      return unknowns;
    problem.scale(reference_density(), unknowns);
    view(problem.layout().parts(unknowns).potential, problem.space.n_vertices()) +=
        view(limit().outline.potential.data(), problem.space.n_vertices());
    return unknowns;
  }

  template <int dim>
  Vector System<dim>::scales_near(const Vector &unknowns) const
  {
    const Parts<const double> parts = problem.layout().parts(unknowns);
    return reciprocal_scales(problem, unknowns, map.vacuum_near(parts.potential, parts.density));
  }

  // A packed entry is that of the unknowns over the limit's density, so it weighs that much more.
  template <int dim>
  Vector System<dim>::weights_near(const Vector &unknowns) const
  {
    Vector weights = scales_near(unknowns);
    if (!follows_limit())
      return weights;
    const Parts<double> factors = problem.layout().parts(weights);
    for (std::size_t place = 0; place < problem.n_places(); ++place)
    {
      factors.density[place] *= reference_density()[place];
      view(factors.excess + place * problem.n_groups(), problem.n_groups()) *=
          reference_density()[place];
    }
    weights.resize(factors.trace_sums - weights.data());
    return weights;
  }

  // A cell that is nearly empty may be slightly negative in the solution too.
  template <int dim>
  bool System<dim>::is_plausible(const Vector &guess) const
  {
    const double *density = problem.layout().parts(guess).density;
    const double vacuum = map.vacuum_near(problem.layout().parts(guess).potential, density);
    bool is_negative = false;
    for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
      is_negative = is_negative || !(cell_mean<dim>(density, cell) > -vacuum);
    return !problem.space.ranks.any(is_negative);
  }

  template <int dim>
  void System<dim>::set_fluxes(State &state)
  {
    map.sweep.set_fluxes(stage_at(state.time), state);
  }

  template <int dim>
  void System<dim>::watch(const State &state, const MeansWatcher &watcher)
  {
    if (state.shape->n_values > 0)
      return watch_means(problem, state.f, watcher);
    Vector swept;
    State scratch = make_state();
    Stage stage = stage_at(state.time);
    stage.sink = problem.holes ? &state.recombination : nullptr;
    map.sweep.solve(stage, state.unknowns, swept, scratch, watcher);
  }

  template <int dim>
  void System<dim>::free_work_space()
  {
    retry.emplace(settings, problem.space.ranks);
    map.corrector->forget();
  }

  template <int dim>
  void System<dim>::serialize(Archive &archive)
  {
    map.serialize(archive);
    for (std::size_t k = 0; k < predictors.size(); ++k)
      predictors[k].serialize(archive, "solver/predictor_" + std::to_string(k));
  }

  template class System<1>;
  template class System<2>;
}
