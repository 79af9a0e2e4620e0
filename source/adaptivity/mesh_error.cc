#include "adaptivity/mesh_error.h"

#include "adaptivity/mesh_search.h"
#include "algorithms/iteration_progress.h"
#include "output/archives.h"

#include <boltzsweep/base/numbers.h>

namespace boltzsweep
{
  namespace
  {
    // The other meshes need only be solved well below the error that is to be estimated.
    SolverSettings loosened(const Setup &setup, const Family &family)
    {
      constexpr double share_of_mesh_error = 1e-3;
      SolverSettings settings = setup.solver;
      if (settings.accelerator == "moments") // only there does the tolerance bound the error
        settings.tolerance = std::max(settings.tolerance,
                                      share_of_mesh_error * std::min(setup.mesh.tolerance, 1e-3));
      if (!setup.mesh.is_fixed())
        settings.tolerance = std::max(settings.tolerance, family.comparison_tolerance());
      return settings;
    }
  }

  MeshErrorEstimator::MeshErrorEstimator(const Setup &setup, const Family &family, const Grid &grid)
      : setup(setup),
        family(family)
  {
    for (const Family::Comparison &comparison : family.comparisons(grid))
      if (comparison.is_for_refinement)
        for_refinement.push_back(comparison);
      else
      {
        others.push_back({comparison, family.calculation(comparison.grid, loosened(setup, family),
                                                         Family::Purpose::comparison)});
      }
  }

  MeshErrorEstimator MeshErrorEstimator::successor(const Grid &grid,
                                                   const Calculation *solved) const
  {
    MeshErrorEstimator next(setup, family, grid);
    if (family.has_costly_solves() && answers.size() >= others.size())
      next.start_near(solved != nullptr ? *solved : *others.back().calculation);
    return next;
  }

  SolveReport MeshErrorEstimator::solve(const std::optional<double> bias, Calculation &own)
  {
    SolveReport total;
    std::size_t n_solved = 0;
    answers.clear();
    for (const auto &[comparison, other] : others)
    {
      SolveReport report = other->solve_steady(bias);
      if (!comparison.is_counted)
      {
        report.sweeps = 0;
        report.residuals.clear();
      }
      total.append(report);
      if (++n_solved; total.status == Status::converged)
      {
        answers.push_back(other->answer());
        if (n_solved < others.size())
          others[n_solved].calculation->start_near(*other);
        if (n_solved == family.start_among_comparisons() + 1)
          own.start_near(*other);
      }
      if (n_solved == others.size() && family.has_costly_solves())
        other->rest(); // its state may serve a successor
      else
        other->drop_state();
      if (total.status == Status::interrupted ||
          (is_failure(total.status) && family.has_costly_solves()))
        break;
    }
    total.notes.clear();
    return total;
  }

  MeshError MeshErrorEstimator::error_of(const Calculation &solved,
                                         const std::optional<double> bias)
  {
    if (answers.size() < others.size())
      return MeshError::unknown();
    const Answer answer = solved.answer();
    MeshError error = family.mesh_error(solved.grid(), bias, answer, answers);
    for (const Family::Comparison &comparison : for_refinement)
    {
      if (error.largest() <= setup.mesh.tolerance)
        break;
      const auto other =
          family.calculation(comparison.grid, loosened(setup, family), Family::Purpose::comparison);
      other->start_near(solved);
      if (other->solve_steady(bias).status != Status::converged)
        break;
      answers.push_back(other->answer());
      error = family.mesh_error(solved.grid(), bias, answer, answers);
    }
    if (!setup.mesh.is_fixed() && solved.shows_coarse_mesh())
    {
      error.profiles_in_x = profile_distance(answer, answers.front());
      error.profiles_in_v = profile_distance(answer, answers.back());
    }
    return error;
  }

  void MeshErrorEstimator::serialize(Archive &archive)
  {
    for (const auto &[comparison, other] : others)
    {
      GroupArchive group(archive, comparison.name);
      other->serialize_solver(group);
    }
  }

  bool confirms_profiles(const Setup &setup, const MeshError &error)
  {
    return !setup.mesh.is_fixed() && error.is_known() &&
           std::max(error.profiles_in_x, error.profiles_in_v) <= profile_tolerance(setup.mesh);
  }

  AdaptedGrid adapt_to_biases(const Setup &setup, const Family &family, const Grid &grid,
                              const std::set<double> &biases)
  {
    AdaptedGrid result = {grid, true, {}, {}};
    for (const double bias : biases)
    {
      MeshSearch search;
      std::optional<MeshErrorEstimator> estimator(std::in_place, setup, family, result.grid);
      for (std::optional<Grid> trial = result.grid; trial;)
      {
        result.grid = *trial;
        const auto solved =
            family.calculation(result.grid, setup.solver, Family::Purpose::comparison);
        result.work.append(estimator->solve(bias, *solved));
        const std::optional<MeshError> foreseen = estimator->foreseen_error(result.grid, bias);
        if (result.work.status != Status::interrupted && !foreseen)
          result.work.append(solved->solve_steady(bias));
        if (result.work.status == Status::interrupted)
          return result;

        solved->rest();
        const MeshError error = foreseen ? *foreseen
                                : result.work.status == Status::converged
                                    ? estimator->error_of(*solved, bias)
                                    : MeshError::unknown();
        trial = search.next(family, result.grid, error);
        if (search.has_gone_back) // the point itself will find what is best
        {
          result.grid = *trial;
          break;
        }
        if (trial && family.has_costly_solves())
          IterationProgress::tell(result.work, "For the bias " + short_text(bias, 6) +
                                                   ", refining to " + family.describe(*trial));
        if (trial)
          estimator.emplace(
              estimator->successor(*trial, foreseen || !error.is_known() ? nullptr : solved.get()));
        result.errors.add(bias, error);
        if (!trial && !confirms_profiles(setup, error))
          result.profiles_are_confirmed = false;
      }
    }
    return result;
  }
}
