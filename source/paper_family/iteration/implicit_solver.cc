#include <boltzsweep/paper_family/implicit_solver.h>

#include "algorithms/damped_retry.h"
#include "paper_family/iteration/nest_map.h"
#include "paper_family/iteration/nls_map.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/paper_family/accelerators.h>
#include <boltzsweep/paper_family/moments.h>
#include <boltzsweep/paper_family/transport_methods.h>
#include <boltzsweep/solvers/predictor.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    std::unique_ptr<StageMap> make_map(const Problem &problem, const SolverSettings &settings,
                                       SolverParts parts)
    {
      if (!parts.transport)
        parts.transport = make_transport(problem, settings.transport);
      if (!parts.corrector)
        parts.corrector = make_corrector(problem, settings);
      if (settings.formulation == Formulation::NLS)
        return std::make_unique<NlsMap>(problem, std::move(parts));
      return std::make_unique<NestMap>(problem, std::move(parts), settings);
    }
  }

  struct ImplicitSolver::Implementation
  {
    Implementation(Problem &problem, const SolverSettings &settings, SolverParts parts)
        : problem(problem),
          settings(settings),
          map(make_map(problem, settings, std::move(parts))),
          recovery(RecoveryPolicy::of(settings, map->estimates_error())),
          retry(settings),
          everything(Packing{Packing::density, Packing::trace, Packing::field}.with(
              Packing::inflow, problem.model().is_periodic())),
          scales(problem),
          guess(problem.mesh())
    {
    }

    void set_stage(const ImplicitEquation &equation);
    void predict(const ImplicitEquation &equation);
    SolveReport attempt(const ImplicitEquation &equation, const DampedRetry::Attempt &how,
                        State &result);
    void set_displacement(const Unknowns &history, State &result) const;
    double mass_defect(const State &result) const;
    void check_norm(const State &result, SolveReport &report) const;

    Problem &problem;
    SolverSettings settings;
    std::unique_ptr<StageMap> map;
    RecoveryPolicy recovery;
    DampedRetry retry;
    Packing everything;
    Stage stage;
    std::array<Predictor, 2> predictors;
    ErrorScales scales;
    Unknowns guess;
    Vector packed, weights;
  };

  void ImplicitSolver::Implementation::set_stage(const ImplicitEquation &equation)
  {
    const double epsilon = problem.model().epsilon;
    const double shift = epsilon * equation.rate;
    if (equation.rate == 0)
      stage.terms = {0, problem.source(), epsilon};
    else
      stage.terms = {shift, &equation.history.f, shift, problem.source(), 1 / equation.rate};

    const Profile &density = equation.history.unknowns.density;
    stage.source_density.resize(density.size());
    for (std::size_t i = 0; i < density.size(); ++i)
      stage.source_density[i] = shift * density[i] + epsilon * problem.source_density()[i];
    stage.mass = problem.mesh().integral(density);
  }

  void ImplicitSolver::Implementation::predict(const ImplicitEquation &equation)
  {
    guess = equation.guess;
    if (!equation.sequence || !map->estimates_error())
      return;
    scales.set(guess);
    everything.pack(scales.reciprocals(), weights);
    if (predictors[*equation.sequence].predict(equation.time, weights, packed))
      everything.unpack(packed, guess);
  }

  SolveReport ImplicitSolver::Implementation::attempt(const ImplicitEquation &equation,
                                                      const DampedRetry::Attempt &how,
                                                      State &result)
  {
    IterationLimits limits;
    limits.tolerance = std::max(settings.tolerance, equation.tolerance.value_or(0));
    limits.maximum_sweeps = how.allowed_sweeps;
    if (recovery.is_on)
      limits.patience = map->stopping_rule().patience();
    limits.round_off_level = map->stopping_rule().round_off_level();

    Vector y = map->begin(stage, how.is_retry ? equation.guess : guess, limits.tolerance, result.f);
    SolveReport report;
    static_cast<IterationReport &>(report) = iterate(*map, how.mixing, limits, y);
    report.contraction = report.observed_rate();
    if (report.status == Status::converged)
    {
      report.sweeps += map->finish(result);
      set_displacement(equation.history.unknowns, result);
      report.mass_defect = mass_defect(result);
      check_norm(result, report);
    }
    report.sweep_seconds = map->sweep_seconds();
    return report;
  }

  // ∂t is the scheme's own, and the field at an end is that of the outer column less the charge in
  // between, as Poisson's weak form has it.
  void ImplicitSolver::Implementation::set_displacement(const Unknowns &history,
                                                        State &result) const
  {
    const Model &model = problem.model();
    if (!model.has_terminals())
      return;
    for (const unsigned int end : {0, 1})
    {
      const unsigned int i = end == 0 ? 0 : problem.mesh().n_x() - 1;
      const double outward = end == 0 ? -1 : 1;
      const Linear charge = result.unknowns.density[i] - history.density[i];
      result.displacement_flux[end] =
          stage.terms.shift *
          ((result.unknowns.field[i] - history.field[i]) / (model.charge_factor() * model.zeta) +
           outward * 0.5 * problem.mesh().width(i) * charge.at(outward / 3));
    }
  }

  // In a step, what the fluxes fail to account for is missing from the mass. In the steady state
  // it is compared with the fluxes.
  double ImplicitSolver::Implementation::mass_defect(const State &result) const
  {
    const Mesh &mesh = problem.mesh();
    const double held = stage.terms.shift * mesh.integral(result.unknowns.density);
    const double left = result.face_flux.front();
    const double right = result.face_flux.back();
    const double defect =
        held + right - left + result.loss_flux - mesh.integral(stage.source_density);
    const auto entering = problem.entering_fluxes(result.unknowns.inflow);
    constexpr double share_at_no_bias = 1e-6; // of the inflow, where the currents vanish
    return std::abs(defect) / (std::abs(held) + std::abs(left) + std::abs(right) +
                               (problem.model().is_periodic() ? 1 : share_at_no_bias) *
                                   std::abs(entering[0] + entering[1]) +
                               1e-300);
  }

  void ImplicitSolver::Implementation::check_norm(const State &result, SolveReport &report) const
  {
    if (!settings.least_norm && !settings.greatest_norm)
      return;
    const double norm = l2_norm_squared(problem.mesh(), result.f);
    if (norm >= settings.least_norm.value_or(0) && norm <= settings.greatest_norm.value_or(norm))
      return;
    report.status = Status::falsely_converged;
    report.notes.push_back("The integral of f squared is " + short_text(norm) +
                           ", outside Solver/Least norm squared and Greatest norm squared.");
  }

  ImplicitSolver::ImplicitSolver(Problem &problem, const SolverSettings &settings)
      : ImplicitSolver(problem, settings, {})
  {
  }

  ImplicitSolver::ImplicitSolver(Problem &problem, const SolverSettings &settings,
                                 SolverParts parts)
      : implementation(new Implementation(problem, settings, std::move(parts)))
  {
  }

  ImplicitSolver::~ImplicitSolver() = default;

  SolveReport ImplicitSolver::solve(const ImplicitEquation &equation, State &result)
  {
    Assert(&result != &equation.history,
           dealii::ExcMessage("A solve cannot overwrite its history."));
    Assert(equation.rate >= 0, dealii::ExcMessage("A step must go forward in time."));
    Implementation &self = *implementation;
    AssertIndexRange(equation.sequence.value_or(0), self.predictors.size());
    self.problem.set_time(equation.time);
    self.set_stage(equation);
    self.predict(equation);

    SolveReport report = self.retry.solve(self.recovery, [&](const DampedRetry::Attempt &how)
                                          { return self.attempt(equation, how, result); });
    if (report.status == Status::converged && equation.sequence && estimates_error())
    {
      self.everything.pack(result.unknowns, self.packed);
      self.predictors[*equation.sequence].record(equation.time, self.packed);
    }
    return report;
  }

  bool ImplicitSolver::recovers() const
  {
    return implementation->recovery.is_on;
  }

  bool ImplicitSolver::estimates_error() const
  {
    return implementation->map->estimates_error();
  }

  const SolverSettings &ImplicitSolver::settings() const
  {
    return implementation->settings;
  }

  Problem &ImplicitSolver::problem() const
  {
    return implementation->problem;
  }

  void ImplicitSolver::serialize(Archive &archive)
  {
    implementation->map->serialize(archive);
    for (std::size_t k = 0; k < implementation->predictors.size(); ++k)
      implementation->predictors[k].serialize(archive, "solver/predictor_" + std::to_string(k));
  }
}
