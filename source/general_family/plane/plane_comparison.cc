#include "general_family/plane/plane_comparison.h"

#include "output/terminal_columns.h"

#include <boltzsweep/meshing/grading.h>

#include <deal.II/base/exceptions.h>

namespace boltzsweep::general
{
  namespace
  {
    const std::string suffix = "_drift_diffusion";

    // A transient solves at every step, so it can afford fewer cells.
    unsigned int affordable_pieces(const Setup &setup, const std::array<Vector, 2> &nodes)
    {
      const std::size_t most_cells = setup.is_steady() ? 10000 : 4000;
      unsigned int n = 4;
      while (n > 1 && (nodes[0].size() - 1) * (nodes[1].size() - 1) * n * n > most_cells)
        n /= 2;
      return n;
    }

    std::array<Vector, 2> cut_up(const std::array<Vector, 2> &nodes, const unsigned int n_pieces)
    {
      return n_pieces == 1 ? nodes : cut_up({bisected(nodes[0]), bisected(nodes[1])}, n_pieces / 2);
    }
  }

  PlaneComparison::PlaneComparison(const Setup &setup, const SpaceMesh<2> &kinetic,
                                   VelocityCurves &curves)
      : setup(setup),
        n_pieces(affordable_pieces(setup, kinetic.nodes)),
        equations(setup, cut_up(kinetic.nodes, n_pieces), curves,
                  VelocityCurves::Accuracy::for_output, kinetic.has_early_poisson)
  {
  }

  void PlaneComparison::solve_steady(const std::optional<double> bias)
  {
    now = equations.steady_state(bias, has_failed() ? nullptr : &now).value_or(Solution());
  }

  // Where a region empties fast, BDF2's history is negative, and no positive density solves the
  // step.
  auto PlaneComparison::step(const double time, const double rate, const Solution &history) const
      -> std::optional<Solution>
  {
    Solution positive = history;
    for (Vector *part : {&positive.density, &positive.holes})
      for (double &density : *part)
        density = std::max(density, 0.);
    Solution guess = now;
    if (setup.density_gradient > 0) // as in the kinetic run, Λ is that of the steady state
    {
      if (steady = equations.steady_state_at(time, steady ? &*steady : nullptr); !steady)
        return std::nullopt;
      guess.quantum = steady->quantum;
    }
    return equations.step(time, rate, positive, guess);
  }

  Record PlaneComparison::totals() const
  {
    const double unit = equations.current_unit();
    Record columns;
    for (std::size_t k = 0; k < setup.terminals.size(); ++k)
      columns.emplace_back((current_prefix + setup.terminals[k]).append(suffix),
                           has_failed() ? std::nan("") : unit * now.currents[k]);
    return columns;
  }

  void PlaneComparison::add_to(std::vector<Record> &profiles) const
  {
    struct Averages
    {
      double density, holes, potential;
      std::array<double, 2> field, flux;
    };

    const SpaceMesh<2> &space = equations.mesh();
    AssertDimension(profiles.size() * n_pieces * n_pieces, space.cells.size());
    const double start = has_failed() ? std::nan("") : 0;
    std::vector<Averages> averages(profiles.size(),
                                   {start, start, start, {start, start}, {start, start}});
    const auto fluxes =
        has_failed() ? std::vector<std::array<double, 2>>() : equations.cell_fluxes(now, time_now);
    const double share = 1. / (n_pieces * n_pieces);
    for (std::size_t i = 0; i < fluxes.size(); ++i)
    {
      const auto &cell = space.cells[i];
      Averages &sums =
          averages[cell.position[1] / n_pieces * (space.partition.n_cells[0] / n_pieces) +
                   cell.position[0] / n_pieces];
      for (const unsigned int vertex : cell.vertices)
      {
        sums.density += share / space.n_corners * now.density[vertex];
        sums.holes += setup.holes ? share / space.n_corners * now.holes[vertex] : 0;
        sums.potential += share / space.n_corners * now.potential[vertex];
      }
      for (const unsigned int axis : {0, 1})
      {
        sums.field[axis] += share * SpaceMesh<2>::field(now.potential.data(), cell, axis);
        sums.flux[axis] += share * fluxes[i][axis];
      }
    }

    const Units &units = setup.units;
    const double volts = setup.model.thermal_potential();
    const double current_unit = units.current / setup.model.epsilon;
    for (std::size_t i = 0; i < profiles.size(); ++i)
    {
      const auto &[density, holes, potential, field, flux] = averages[i];
      for (const auto &[name, value] : {std::pair{"density", units.density * density},
                                        {"potential", volts * potential},
                                        {"field_x", volts * field[0]},
                                        {"field_y", volts * field[1]},
                                        {"current_x", current_unit * flux[0]},
                                        {"current_y", current_unit * flux[1]},
                                        {"mean_velocity_x", units.velocity * flux[0] / density},
                                        {"mean_velocity_y", units.velocity * flux[1] / density}})
        profiles[i].emplace_back(name + suffix, value);
      if (setup.holes)
        profiles[i].emplace_back("hole_density" + suffix, units.density * holes);
    }
  }
}
