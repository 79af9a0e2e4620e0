#include <boltzsweep/solvers/implicit_solver.h>

#include "solvers/stage_map.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/discretization/moments.h>
#include <boltzsweep/solvers/predictor.h>

#include <algorithm>
#include <limits>

namespace boltzsweep
{
  void SolveReport::append(const SolveReport &later)
  {
    status = later.status;
    residual = later.residual;
    contraction = later.contraction;
    mass_defect = later.mass_defect;
    is_at_round_off = later.is_at_round_off;
    sweeps += later.sweeps;
    sweep_seconds += later.sweep_seconds;
    residuals.insert(residuals.end(), later.residuals.begin(), later.residuals.end());
    notes.insert(notes.end(), later.notes.begin(), later.notes.end());
  }

  struct ImplicitSolver::Implementation
  {
    Implementation(Problem &problem, const SolverSettings &settings)
        : problem(problem),
          settings(settings),
          map(problem, settings),
          recovers(settings.recovery == Recovery::on ||
                   (settings.recovery == Recovery::automatic && map.estimates_error())),
          mixing(settings.iteration == Iteration::Anderson ? settings.anderson_depth : 0,
                 settings.anderson_history, settings.relaxation),
          damped_mixing(settings.anderson_depth, AndersonHistory::restart,
                        0.5 * settings.relaxation),
          scales(problem),
          guess(problem.mesh())
    {
    }

    void set_stage(const ImplicitEquation &equation);
    void predict(const ImplicitEquation &equation);
    SolveReport attempt(const ImplicitEquation &equation, const Unknowns &start, Anderson &mixer,
                        unsigned int allowed_sweeps, State &result);
    void set_displacement(const Unknowns &history, State &result) const;
    double mass_defect(const State &result) const;
    void check_norm(const State &result, SolveReport &report) const;

    Packing everything() const { return {true, true, problem.model().is_periodic(), true}; }

    Problem &problem;
    SolverSettings settings;
    StageMap map;
    bool recovers;
    Anderson mixing, damped_mixing;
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
    if (!equation.sequence || !map.estimates_error())
      return;
    scales.set(guess);
    everything().pack(scales.reciprocals(), weights);
    if (predictors[*equation.sequence].predict(equation.time, weights, packed))
      everything().unpack(packed, guess);
  }

  SolveReport ImplicitSolver::Implementation::attempt(const ImplicitEquation &equation,
                                                      const Unknowns &start, Anderson &mixer,
                                                      const unsigned int allowed_sweeps,
                                                      State &result)
  {
    IterationLimits limits;
    limits.tolerance = std::max(settings.tolerance, equation.tolerance.value_or(0));
    limits.maximum_sweeps = allowed_sweeps;
    if (recovers)
      limits.patience = map.estimates_error() ? 8 : 1000;
    if (map.estimates_error())
      limits.round_off_level = 1e-11;

    Vector y = map.begin(stage, start, limits.tolerance, result.f);
    SolveReport report;
    static_cast<IterationReport &>(report) = iterate(map, mixer, limits, y);
    report.contraction = report.observed_rate();
    if (report.status == Status::converged)
    {
      report.sweeps += map.finish(result);
      set_displacement(equation.history.unknowns, result);
      report.mass_defect = mass_defect(result);
      check_norm(result, report);
    }
    report.sweep_seconds = map.sweep_seconds();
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
    return std::abs(defect) /
           (std::abs(held) + std::abs(left) + std::abs(right) +
            (problem.model().is_periodic() ? 1 : 1e-6) * std::abs(entering[0] + entering[1]) +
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
      : implementation(new Implementation(problem, settings))
  {
  }

  ImplicitSolver::~ImplicitSolver() = default;

  SolveReport ImplicitSolver::solve(const ImplicitEquation &equation, State &result)
  {
    Implementation &self = *implementation;
    self.problem.set_time(equation.time);
    self.set_stage(equation);
    self.predict(equation);

    const unsigned int allowed = self.settings.maximum_sweeps;
    SolveReport report = self.attempt(equation, self.guess, self.mixing, allowed, result);
    if (is_failure(report.status) && self.recovers && report.sweeps < allowed)
    {
      report.notes.push_back(
          "The iteration " +
          std::string(report.status == Status::diverged ? "diverged" : "stalled") +
          "; trying again with damping.");
      report.append(self.attempt(equation, equation.guess, self.damped_mixing,
                                 allowed - report.sweeps, result));
    }

    if (report.status == Status::converged && equation.sequence && estimates_error())
    {
      self.everything().pack(result.unknowns, self.packed);
      self.predictors[*equation.sequence].record(equation.time, self.packed);
    }
    return report;
  }

  bool ImplicitSolver::recovers() const
  {
    return implementation->recovers;
  }

  bool ImplicitSolver::estimates_error() const
  {
    return implementation->map.estimates_error();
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
    implementation->map.serialize(archive);
    for (std::size_t k = 0; k < implementation->predictors.size(); ++k)
      implementation->predictors[k].serialize(archive, "solver/predictor_" + std::to_string(k));
  }
}
