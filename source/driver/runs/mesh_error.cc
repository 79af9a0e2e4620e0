#include "driver/runs/mesh_error.h"

#include "output/archives.h"

#include <limits>
#include <set>

namespace boltzsweep
{
  namespace
  {
    // The other meshes need only be solved well below the error that is to be estimated.
    SolverSettings loosened(const Setup &setup, const Family &family,
                            const Family::Comparison &comparison)
    {
      constexpr double share_of_mesh_error = 1e-3;
      SolverSettings settings = setup.solver;
      if (settings.accelerator == "moments") // only there does the tolerance bound the error
        settings.tolerance = std::max(settings.tolerance,
                                      share_of_mesh_error * std::min(setup.mesh.tolerance, 1e-3));
      if (!setup.mesh.is_fixed())
        settings.tolerance = std::max(settings.tolerance, family.comparison_tolerance());
      if (comparison.most_sweeps > 0)
        settings.maximum_sweeps = std::min(settings.maximum_sweeps, comparison.most_sweeps);
      return settings;
    }
  }

  MeshErrorEstimator::MeshErrorEstimator(const Setup &setup, const Family &family, const Grid &grid)
      : setup(setup),
        family(family),
        total_work(family.memory_needed(grid))
  {
    for (const Family::Comparison &comparison : family.comparisons(grid))
    {
      others.push_back(
          {comparison, family.calculation(comparison.grid, loosened(setup, family, comparison),
                                          Family::Purpose::comparison)});
      total_work += family.memory_needed(comparison.grid);
    }
  }

  SolveReport MeshErrorEstimator::solve(const std::optional<double> bias, Calculation &own,
                                        const std::function<void(double)> &show_progress)
  {
    SolveReport total;
    double work = 0;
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
        (n_solved < others.size() ? *others[n_solved].calculation : own).start_near(*other);
      }
      else if (is_failure(total.status) && comparison.most_sweeps > 0)
        answers.emplace_back();
      other->drop_state();
      if (total.status == Status::interrupted)
        break;
      work += family.memory_needed(comparison.grid);
      if (show_progress)
        show_progress(work / total_work);
    }
    total.notes.clear();
    return total;
  }

  MeshError MeshErrorEstimator::error_of(const Calculation &solved) const
  {
    if (answers.size() < others.size())
      return {std::numeric_limits<double>::infinity()};
    const Answer answer = solved.answer();
    MeshError error = family.mesh_error(solved.grid(), answer, answers);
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
    return !setup.mesh.is_fixed() && std::isfinite(error.total()) &&
           std::max(error.profiles_in_x, error.profiles_in_v) <= profile_tolerance(setup.mesh);
  }

  AdaptedGrid adapt_to_biases(const Setup &setup, const Family &family, const Grid &grid)
  {
    AdaptedGrid result = {grid, true, {}, {}};
    std::set<double> biases = {setup.biases.front(), setup.biases.back()};
    if (family.has_costly_solves() && setup.is_bias_sweep()) // its first point adapts the mesh too
      biases.erase(setup.voltages.front());
    for (const double bias : biases)
      for (std::optional<Grid> trial = result.grid; trial;)
      {
        result.grid = *trial;
        MeshErrorEstimator estimator(setup, family, result.grid);
        const auto solved =
            family.calculation(result.grid, setup.solver, Family::Purpose::comparison);
        result.work.append(estimator.solve(bias, *solved));
        if (result.work.status != Status::interrupted)
          result.work.append(solved->solve_steady(bias));
        if (result.work.status != Status::converged)
          return {result.grid, false, result.work, {}};

        const MeshError error = estimator.error_of(*solved);
        trial = std::isfinite(error.total()) ? family.finer_grid(result.grid, error) : std::nullopt;
        result.errors.add(bias, error.total());
        if (!trial && !confirms_profiles(setup, error))
          result.profiles_are_confirmed = false;
      }
    return result;
  }
}
