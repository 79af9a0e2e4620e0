#include "drift_diffusion/line_comparison.h"

#include <boltzsweep/meshing/grading.h>

#include <utility>

namespace boltzsweep
{
  namespace
  {
    constexpr unsigned int n_pieces = 4; // into which nodes_for() cuts each kinetic column
  }

  LineComparison::LineComparison(Vector kinetic_nodes, Source equations_at, const Units &units,
                                 const double epsilon)
      : kinetic_nodes(std::move(kinetic_nodes)),
        equations_at(std::move(equations_at)),
        units(units),
        epsilon(epsilon)
  {
  }

  Vector LineComparison::nodes_for(const Vector &kinetic_nodes)
  {
    return bisected(bisected(kinetic_nodes));
  }

  void LineComparison::solve_steady(const std::optional<double> bias)
  {
    now = equations_at(0, bias).steady_state().value_or(DriftDiffusionSolution());
  }

  void LineComparison::start_neutral()
  {
    now = equations_at(0, std::nullopt).neutral_state();
  }

  std::optional<DriftDiffusionSolution>
  LineComparison::step(const double time, const double rate,
                       const DriftDiffusionSolution &history) const
  {
    const DriftDiffusionEquations equations = equations_at(time, std::nullopt);
    DriftDiffusionSolution guess = now;
    if (equations.density_gradient > 0) // as in the kinetic run, Λ is that of the steady state
    {
      const std::optional<DriftDiffusionSolution> steady = equations.steady_state();
      if (!steady)
        return std::nullopt;
      guess.quantum = steady->quantum;
    }
    return equations.step(rate, history, guess);
  }

  Record LineComparison::totals() const
  {
    return {{"current_drift_diffusion", has_failed() ? std::nan("") : units.current * now.current}};
  }

  void LineComparison::add_to(std::vector<Record> &profiles) const
  {
    for (unsigned int i = 0; i < profiles.size(); ++i)
    {
      // The average of `values` over the kinetic column. `reach` is the distance from the index of
      // a piece's left value to that of its right one.
      const auto mean = [&](const Vector &values, const unsigned int reach)
      {
        double sum = 0;
        for (unsigned int k = n_pieces * i; k < n_pieces * (i + 1); ++k)
          sum += has_failed() ? std::nan("") : values[k] + values[k + reach];
        return sum / (2 * n_pieces);
      };
      constexpr unsigned int at_nodes = 1;
      constexpr unsigned int in_cells = 0;
      const double density = mean(now.density, at_nodes);
      const double current = mean(now.electron_current, in_cells);
      const double rise = has_failed()
                              ? std::nan("")
                              : now.potential[n_pieces * (i + 1)] - now.potential[n_pieces * i];
      append(profiles[i],
             {{"density_drift_diffusion", units.density * density},
              {"potential_drift_diffusion", mean(now.potential, at_nodes)},
              {"field_drift_diffusion", rise / (kinetic_nodes[i + 1] - kinetic_nodes[i])},
              {"current_drift_diffusion", units.current * current},
              {"mean_velocity_drift_diffusion", units.velocity * epsilon * current / density}});
      if (std::isfinite(number_of(profiles[i], "hole_density")))
        profiles[i].emplace_back("hole_density_drift_diffusion",
                                 units.density * mean(now.holes, at_nodes));
    }
  }

  void LineComparison::serialize_currents(Archive &archive, const std::string &group,
                                          DriftDiffusionSolution &solution) const
  {
    archive.exchange(group + "electron_current", solution.electron_current);
    archive.exchange_number(group + "current", solution.current);
  }
}
