#include "general_family/iteration/system.h"

#include "base/huge_pages.h"
#include "general_family/discretization/phase_space_data.h"
#include "general_family/iteration/correctors.h"
#include "general_family/iteration/scales.h"

#include <deal.II/base/exceptions.h>

namespace boltzsweep::general
{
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
    return RecoveryPolicy::of(settings, bounds_error());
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
    problem.set_contact_potentials(time, bias, change.data());
    change -= potential;
    constexpr double negligible = 1e-3;
    if (change.lpNorm<Eigen::Infinity>() > negligible)
    {
      problem.poisson.solve(Vector(problem.n_places()), change.data());
      view(problem.layout().parts(guess).potential, change.size()) += change;
    }
    problem.set_contact_potentials(time, bias, problem.layout().parts(guess).potential);
  }

  template <int dim>
  SolveReport System<dim>::attempt(const Equation &equation, Vector guess,
                                   const DampedRetry::Attempt &how, State &result)
  {
    IterationLimits limits;
    limits.tolerance = std::max(settings.tolerance, equation.tolerance.value_or(0));
    limits.maximum_sweeps = how.allowed_sweeps;
    // Sweeps without progress. Between the mirrors of a thin film, each carries the electrons only
    // a little way.
    constexpr unsigned int patience = dim == 1 ? 30 : 50;
    limits.patience = recovery().is_on && bounds_error() ? patience : 0;
    limits.round_off_level = 1e-11;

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
    map.begin(stage, limits, /*has_second_try=*/recovery().is_on && !how.is_retry, result);
    SolveReport report;
    static_cast<IterationReport &>(report) = iterate(map, how.mixing, limits, guess);
    report.contraction = report.observed_rate();
    report.sweep_seconds = map.sweep_seconds();
    if (report.status == Status::converged)
    {
      if (!result.f.empty())
        map.corrector->add_to(result.f);
      if (!result.f.empty() && problem.gives_back_loss() && !problem.setup.scattering)
        problem.match_density(result.parts().density, result.f); // see Collisions::give_back()
      result.time = equation.time;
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
    const auto charges = [this](const State &state)
    {
      return problem.poisson.residual(state.parts().potential,
                                      problem.charge(state.parts().density));
    };
    const Vector now = charges(result);
    const Vector before = charges(equation.history);
    for (const auto &[vertex, contact, x, y] : problem.space.fixed_vertices)
      result.displacement[problem.setup.contacts[contact].terminal] -=
          equation.rate * model.epsilon * (now[vertex] - before[vertex]) /
          (model.alpha * model.zeta * problem.screening);
  }

  template <int dim>
  SolveReport System<dim>::solve(const Equation &equation, State &result)
  {
    Assert(&result != &equation.history,
           dealii::ExcMessage("A solve cannot overwrite its history."));
    Vector predicted;
    if (equation.sequence)
      predictors[*equation.sequence].predict(equation.time,
                                             reciprocal_scales(problem, equation.guess), predicted);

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

  template <int dim>
  const Outline &System<dim>::limit() const
  {
    if (!last_limit || last_limit->first != bias)
      last_limit.emplace(bias, guesser(bias));
    return last_limit->second;
  }

  template <int dim>
  Vector System<dim>::cold_start() const
  {
    const std::optional<Outline> better = std::exchange(better_start, std::nullopt);
    return problem.isotropic_unknowns(better ? *better : limit());
  }

  template <int dim>
  State System<dim>::state_from(const Vector &unknowns) const
  {
    State state = make_state();
    state.unknowns = unknowns;
    state.f = problem.maxwellians(state.parts().density);
    return state;
  }

  // The time that electrons take to cross the device, in flight and by drift or diffusion.
  template <int dim>
  double System<dim>::settling_time() const
  {
    const Model &model = problem.setup.model;
    Vector potential(problem.space.n_vertices());
    problem.set_contact_potentials(0, bias, potential.data());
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
    const auto &contacts = problem.setup.contacts;
    return std::any_of(contacts.begin(), contacts.end(),
                       [](const Setup::Contact &contact) {
                         return contact.type == ContactType::Schottky ||
                                contact.type == ContactType::gate;
                       });
  }

  template <int dim>
  Vector System<dim>::pack(const Vector &unknowns) const
  {
    Vector vector = unknowns;
    if (!follows_limit())
      return vector;
    Vector factors = limit().density;
    for (double &factor : factors)
      factor = 1 / factor;
    problem.scale(factors, vector);
    view(problem.layout().parts(vector).potential, problem.space.n_vertices()) -=
        view(limit().potential.data(), problem.space.n_vertices());
    return vector;
  }

  template <int dim>
  Vector System<dim>::unpack(const Vector &vector) const
  {
    Vector unknowns = vector;
    if (!follows_limit())
      return unknowns;
    problem.scale(limit().density, unknowns);
    view(problem.layout().parts(unknowns).potential, problem.space.n_vertices()) +=
        view(limit().potential.data(), problem.space.n_vertices());
    return unknowns;
  }

  // A packed entry is that of the unknowns over the limit's density, so it weighs that much more.
  template <int dim>
  Vector System<dim>::weights_near(const Vector &unknowns) const
  {
    Vector weights = reciprocal_scales(problem, unknowns);
    if (!follows_limit())
      return weights;
    const Parts<double> factors = problem.layout().parts(weights);
    for (std::size_t place = 0; place < problem.n_places(); ++place)
    {
      factors.density[place] *= limit().density[place];
      view(factors.excess + place * problem.n_groups(), problem.n_groups()) *=
          limit().density[place];
    }
    weights.resize(factors.trace_sums - weights.data());
    return weights;
  }

  // A cell that is nearly empty may be slightly negative in the solution too.
  template <int dim>
  bool System<dim>::is_plausible(const Vector &guess) const
  {
    const double *density = problem.layout().parts(guess).density;
    const double vacuum = vacuum_density(problem, density);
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
    map.sweep.solve(stage_at(state.time), state.unknowns, swept, scratch, watcher);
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
