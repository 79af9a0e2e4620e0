#include "paper_family/iteration/stage_map.h"

#include <boltzsweep/base/stopwatch.h>
#include <boltzsweep/paper_family/moments.h>

#include <deal.II/base/exceptions.h>

namespace boltzsweep
{
  StageMap::StageMap(const Problem &problem, SolverParts parts, const Packing &iterated)
      : given(problem.mesh()),
        next(given),
        problem(problem),
        transport(std::move(parts.transport)),
        corrector(std::move(parts.corrector)),
        packing(
            iterated.with(Packing::field, estimates_error() && !problem.model().prescribed_field)),
        result(problem.mesh())
  {
    Assert(transport, dealii::ExcNotInitialized());
    if (estimates_error())
      rule = std::make_unique<ErrorRule>(problem);
    else
      rule = std::make_unique<ResidualRule>(problem.mesh());
  }

  Packing StageMap::traces_of(const Problem &problem)
  {
    return Packing{Packing::trace}.with(Packing::inflow, problem.model().is_periodic());
  }

  Vector StageMap::begin(const Stage &new_stage, const Unknowns &guess, const double new_tolerance,
                         Distribution &new_f)
  {
    AssertDimension(guess.density.size(), problem.mesh().n_x());
    stage = &new_stage;
    f = &new_f;
    tolerance = new_tolerance;
    rule->begin(tolerance);
    n_applied = 0;
    seconds = 0;
    given = guess;
    if (!problem.model().is_periodic())
      given.inflow = problem.contact_inflow();
    Vector y;
    packing.pack(given, y);
    return y;
  }

  void StageMap::sweep(const Sweeping purpose)
  {
    sweep_into(purpose == Sweeping::may_be_last && expects_convergence() ? f : nullptr);
  }

  void StageMap::sweep_into(Distribution *target)
  {
    const Stopwatch watch;
    transport->solve(stage->terms, given, result, target);
    seconds += watch.seconds();
    is_stored = target != nullptr;
    collect_moments();
  }

  void StageMap::collect_moments()
  {
    for (std::size_t i = 0; i < next.density.size(); ++i)
    {
      next.density[i] = result.density[0][i] + result.density[1][i];
      next.trace[i] = result.exit[1 - rising_half(given.field[i])][i];
    }
    next.field = given.field;
    next.inflow = problem.model().is_periodic() ? result.outflow : given.inflow;
  }

  // Storing f slows a sweep down, but not storing it in the last one costs another sweep.
  bool StageMap::expects_convergence() const
  {
    constexpr unsigned int iterations_of_short_solve = 10;
    constexpr double nearly_there = 100;
    return estimates_error() || n_applied < iterations_of_short_solve ||
           last_residual < nearly_there * tolerance;
  }

  // Every multiple of a periodic steady state is nearly one too, so the mass would drift.
  void StageMap::keep_mass()
  {
    const double factor = stage->mass / problem.mesh().integral(next.density);
    for (Profile *profile : {&next.density, &next.trace, &next.inflow})
      for (Linear &value : *profile)
        value = factor * value;
  }

  void StageMap::correct_fluxes()
  {
    face_fluxes(result.flux, problem.entering_fluxes(given.inflow), face_flux);
    flux_change.assign(face_flux.size(), 0);
    corrector->add_to_fluxes(flux_change);
    for (std::size_t i = 0; i < face_flux.size(); ++i)
      face_flux[i] += flux_change[i];
  }

  Evaluation StageMap::apply(const Vector &y, Vector &image)
  {
    Assert(stage != nullptr, dealii::ExcMessage("begin() comes first"));
    packing.unpack(y, given);
    if (!packing.has(Packing::field))
      problem.compute_field(given.density, given.field);

    const Inversion inversion = invert_transport();
    if (corrector)
      corrector->correct({*stage, given, result, is_stored ? f : nullptr}, next);
    if (estimates_error())
      correct_fluxes();
    else if (stage->is_steady() && problem.model().is_periodic())
      keep_mass();
    packing.pack(next, image);

    Evaluation evaluation = rule->judge({given, next, y, image, face_flux, flux_change});
    evaluation.sweeps = inversion.sweeps;
    evaluation.error = std::max(evaluation.error, inversion.unmet_residual);
    last_residual = evaluation.residual;
    ++n_applied;
    return evaluation;
  }

  unsigned int StageMap::finish(State &state)
  {
    Assert(&state.f == f && n_applied > 0, dealii::ExcInternalError());
    const unsigned int n_sweeps = is_stored ? 0 : 1;
    if (estimates_error())
      corrector->add_to_distribution(*f);
    else
    {
      // The paper's solution is the last sweep's distribution, without a correction.
      if (is_stored)
        collect_moments();
      else
        sweep_into(f);
      problem.compute_field(next.density, next.field);
      face_fluxes(result.flux, problem.entering_fluxes(given.inflow), face_flux);
    }
    state.time = problem.time();
    state.unknowns = next;
    state.face_flux = face_flux;
    state.loss_flux = problem.loss_flux(given.field, result.exit);
    return n_sweeps;
  }

  void StageMap::serialize(Archive &archive)
  {
    rule->serialize(archive);
    if (corrector)
      corrector->serialize(archive);
  }
}
