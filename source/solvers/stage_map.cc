#include "solvers/stage_map.h"

#include "solvers/gmres.h"

#include <boltzsweep/base/stopwatch.h>
#include <boltzsweep/discretization/moments.h>
#include <boltzsweep/solvers/accelerators.h>
#include <boltzsweep/transport/assembled_transport.h>
#include <boltzsweep/transport/sweep.h>

#include <algorithm>
#include <numeric>

namespace boltzsweep
{
  namespace
  {
    double norm(const Vector &x)
    {
      return std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.));
    }

    double relative_difference(const Vector &x, const Vector &reference)
    {
      double difference = 0;
      double size = 0;
      for (std::size_t k = 0; k < x.size(); ++k)
      {
        difference += (x[k] - reference[k]) * (x[k] - reference[k]);
        size += reference[k] * reference[k];
      }
      return difference == 0 ? 0 : std::sqrt(difference / size);
    }
  }

  StageMap::StageMap(const Problem &problem, const SolverSettings &settings)
      : problem(problem),
        settings(settings),
        transport(settings.transport == TransportMethod::sweep ? make_sweep(problem)
                                                               : make_assembled_transport(problem)),
        corrector(make_corrector(problem, settings)),
        packing{true, settings.formulation == Formulation::NLS,
                settings.formulation == Formulation::NLS && problem.model().is_periodic(),
                estimates_error() && !problem.model().prescribed_field},
        given(problem.mesh()),
        next(given),
        result(problem.mesh()),
        scales(problem),
        last_given(given),
        last_next(given)
  {
  }

  Vector StageMap::begin(const Stage &new_stage, const Unknowns &guess, const double new_tolerance,
                         Distribution &new_f)
  {
    stage = &new_stage;
    f = &new_f;
    tolerance = new_tolerance;
    residuals.clear();
    seconds = 0;
    given = guess;
    if (!problem.model().is_periodic())
      given.inflow = problem.contact_inflow();
    Vector y;
    packing.pack(given, y);
    return y;
  }

  void StageMap::sweep(const bool stores)
  {
    const Stopwatch watch;
    transport->solve(stage->terms, given, result, stores ? f : nullptr);
    seconds += watch.seconds();
    is_stored = stores;
    collect();
  }

  void StageMap::collect()
  {
    for (std::size_t i = 0; i < next.density.size(); ++i)
    {
      next.density[i] = result.density[0][i] + result.density[1][i];
      next.trace[i] = result.exit[1 - rising_half(given.field[i])][i];
    }
    next.field = given.field;
    next.inflow = problem.model().is_periodic() ? result.outflow : given.inflow;
  }

  // For a fixed density the sweep is an affine map T of the traces r, and r = T(r) is a linear
  // system. Its matrix is applied as a difference of two sweeps.
  unsigned int StageMap::solve_for_traces()
  {
    const Packing traces = {false, true, problem.model().is_periodic(), false};
    const bool stores = expects_convergence();
    unsigned int n_sweeps = 0;
    const auto swept = [&](const Vector &r, const bool is_candidate)
    {
      traces.unpack(r, given);
      sweep(stores && is_candidate);
      ++n_sweeps;
      Vector image;
      traces.pack(next, image);
      return image;
    };

    Vector start;
    traces.pack(given, start);
    const Vector image = swept(start, true);
    const double size = std::max(norm(image), norm(start));
    Vector residual(start.size());
    std::transform(image.begin(), image.end(), start.begin(), residual.begin(), std::minus<>());
    if (!(norm(residual) > settings.inner_tolerance * size))
      return n_sweeps;

    const auto moved = [&start](const double length, const Vector &direction)
    {
      Vector r = start;
      for (std::size_t k = 0; k < r.size(); ++k)
        r[k] += length * direction[k];
      return r;
    };
    const auto multiply = [&](const Vector &direction, Vector &product)
    {
      const double length = size / norm(direction);
      const Vector other = swept(moved(length, direction), false);
      for (std::size_t k = 0; k < other.size(); ++k)
        product[k] = direction[k] - (other[k] - image[k]) / length;
    };
    swept(moved(1, solve_by_gmres(multiply, residual, settings.inner_tolerance * size,
                                  std::min(settings.maximum_sweeps, 1000U))),
          true);
    return n_sweeps;
  }

  // Storing f slows a sweep, and not storing it in the last one costs another.
  bool StageMap::expects_convergence() const
  {
    return estimates_error() || residuals.size() < 10 || residuals.back() < 100 * tolerance;
  }

  // Every multiple of a periodic steady state is nearly one too.
  void StageMap::keep_mass()
  {
    const double factor = stage->mass / problem.mesh().integral(next.density);
    for (Profile *profile : {&next.density, &next.trace, &next.inflow})
      for (Linear &value : *profile)
        value = factor * value;
  }

  Evaluation StageMap::apply(const Vector &y, Vector &image)
  {
    packing.unpack(y, given);
    if (!packing.field)
      problem.compute_field(given.density, given.field);

    Evaluation evaluation;
    double inner_residual = 0;
    if (settings.formulation == Formulation::NLS)
      sweep(expects_convergence());
    else
    {
      evaluation.sweeps = solve_for_traces();
      const Packing traces = {false, true, problem.model().is_periodic(), false};
      Vector before, after;
      traces.pack(given, before);
      traces.pack(next, after);
      inner_residual = relative_difference(before, after);
    }

    if (corrector)
      corrector->correct({*stage, given, result, is_stored ? f : nullptr}, next);

    if (estimates_error())
      estimate_error(evaluation);
    else if (stage->is_steady() && problem.model().is_periodic())
      keep_mass();
    packing.pack(next, image);
    if (!estimates_error())
      evaluation.error = evaluation.residual = relative_difference(y, image);

    // An inner solve that failed must not pass for convergence.
    if (inner_residual > 10 * settings.inner_tolerance)
      evaluation.error = std::max(evaluation.error, inner_residual);
    residuals.push_back(evaluation.residual);
    return evaluation;
  }

  void StageMap::estimate_error(Evaluation &evaluation)
  {
    face_fluxes(result.flux, problem.entering_fluxes(given.inflow), face_flux);
    flux_change.assign(face_flux.size(), 0);
    corrector->add_to_fluxes(flux_change);
    for (std::size_t i = 0; i < face_flux.size(); ++i)
      face_flux[i] += flux_change[i];

    scales.set(next);
    const double change = scales.distance(given, next);
    const double current = scales.current_change(face_flux, flux_change, tolerance);
    evaluation.residual = std::max(change, current);

    // If the map contracts by κ, the corrected iterate is off by κ/(1 − κ) times the change. κ is
    // observed along the last step, and remembered from solve to solve; twice that leaves a margin.
    if (!residuals.empty())
    {
      const double observed = scales.distance(next, last_next) / scales.distance(given, last_given);
      if (std::isfinite(observed))
        contraction = residuals.size() == 1 ? observed : std::max(observed, 0.5 * contraction);
    }
    last_given = given;
    last_next = next;
    const double factor = std::clamp(2 * contraction / std::max(1e-3, 1 - contraction), 0.03, 3.);
    evaluation.error = factor * evaluation.residual;
    evaluation.is_far = change > 0.3;
  }

  void StageMap::weights(Vector &factors) const
  {
    packing.pack(scales.reciprocals(), factors);
    if (!estimates_error())
      factors.assign(factors.size(), 1);
  }

  unsigned int StageMap::finish(State &state)
  {
    unsigned int n_sweeps = 0;
    if (estimates_error())
      corrector->add_to_distribution(*f);
    else
    {
      // The paper's solution is the last sweep's distribution, without a correction.
      if (!is_stored)
      {
        sweep(true);
        ++n_sweeps;
      }
      collect();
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
    archive.exchange_number("solver/contraction", contraction);
    if (corrector)
      corrector->serialize(archive);
  }
}
