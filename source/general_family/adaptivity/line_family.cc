#include "adaptivity/device_nodes.h"
#include "calculation/terminal_values.h"
#include "general_family/adaptivity/family_base.h"
#include "general_family/general_family.h"
#include "general_family/line/line_calculation.h"

#include <boltzsweep/base/memory.h>

namespace boltzsweep::general
{
  namespace
  {
    // About one and a half times as many momentum cells.
    unsigned int more_cells(const unsigned int n_v)
    {
      return n_v + std::max(n_v / (2 * momentum_cell_multiple), 1U) * momentum_cell_multiple;
    }

    class LineFamily final : public FamilyBase
    {
    public:
      explicit LineFamily(const Setup &setup) : FamilyBase(setup) {}

      Grid first_grid() const override
      {
        // The error in x goes with the square of the cells' width.
        const double coarseness = std::clamp(std::sqrt(settings.tolerance / 0.01), 0.5, 1.);
        const Fineness fineness = {0.5 * coarseness, 0.25 * coarseness, 30 / coarseness};
        const Vector nodes = device_nodes(setup, fineness,
                                          [this](const Vector &trial, const double bias) {
                                            return guess(trial).equations(0, bias).steady_state();
                                          });
        const double v_max =
            settings.v_max ? given_largest_momentum(setup)
                           : band_of(setup).momentum(highest_energy(nodes, Limit::by_heating));
        return {nodes, v_max, settings.n_v ? given_cells(setup) : first_cells(v_max)};
      }

      std::unique_ptr<Calculation> calculation(const Grid &grid, const SolverSettings &solver,
                                               const Purpose purpose) const override
      {
        if (purpose == Purpose::results)
          check_memory(setup, memory_needed(grid), grid);
        return std::make_unique<LineCalculation>(setup, grid, solver, purpose, curves);
      }

      // The run's own mesh and those of its error estimate are held at once.
      double memory_needed(const Grid &grid) const override
      {
        constexpr double program = 2e8;
        double bytes = program + bytes_on(grid, setup.is_steady() ? 3 : 5);
        if (setup.is_steady() || !settings.is_fixed())
          for (const Comparison &other : comparisons(grid))
            bytes += bytes_on(other.grid, 3);
        return bytes;
      }

      std::vector<Comparison> comparisons(const Grid &grid) const override
      {
        return {{"other_in_x", {bisected(grid.x_nodes), grid.v_max, grid.n_v}},
                {"other_in_v", {grid.x_nodes, grid.v_max, more_cells(grid.n_v)}}};
      }

      // Richardson's estimate, with the order two in x and three in the momenta.
      MeshError mesh_error(const Grid &grid, const std::optional<double> bias, const Answer &answer,
                           const std::vector<Answer> &others) const override
      {
        const double scale = answer.current_scale();
        const auto error = [&](const Answer &other, const double ratio_of_errors)
        { return (other.currents[0] - answer.currents[0]) / (scale * (ratio_of_errors - 1)); };
        // Lost electrons come back where they were lost, and behind a barrier that changes no
        // current.
        double doping = 0;
        for (const double x : grid.x_nodes)
          doping = std::max(doping, std::abs(setup.model.doping(x, 0, 0)));
        const bool is_blocked =
            setup.has_barrier() && scale < 1e-4 * doping * setup.units.current * setup.model.alpha;
        const double loss = is_blocked ? 0 : std::abs(answer.loss);
        MeshError estimate = {
            error(others[0], 0.25),
            error(others[1], std::pow(double(grid.n_v) / more_cells(grid.n_v), 3)), loss / scale};
        for (const unsigned int end : {0, 1})
          if (has_capacitance(setup, end))
            estimate.of_charges = std::max(estimate.of_charges,
                                           std::abs(others[0].charges[end] - answer.charges[end]) /
                                               (0.75 * charge_scale(setup, answer.charges, bias)));
        return estimate;
      }

      std::optional<Grid> finer_grid(const Grid &grid, const MeshError &error) const override
      {
        if (!error.is_known())
          return std::nullopt;

        // The shares of the tolerance.
        constexpr double for_x = 0.5;
        constexpr double for_v = 0.35;
        const double for_loss = 0.15 * settings.tolerance;

        Grid finer = is_too_coarse(settings, for_x, error.of_x, error.profiles_in_x) ||
                             error.of_charges > settings.tolerance
                         ? bisected_in_space(settings, grid)
                         : grid;
        if (!settings.n_v && is_too_coarse(settings, for_v, error.of_v, error.profiles_in_v))
          finer.n_v = more_cells(grid.n_v);
        // Beyond the energy of a free fall, what is lost is the scheme's noise, and a wider range
        // would only be coarser.
        constexpr double widening = 1.5;
        const KaneBand band = band_of(setup);
        if (const double energy = band.energy(grid.v_max * grid.v_max);
            !settings.v_max && error.loss > for_loss &&
            energy < 1.1 * highest_energy(grid.x_nodes, Limit::by_free_fall))
        {
          finer.v_max = band.momentum(widening * energy);
          if (!settings.n_v)
            finer.n_v = std::max(finer.n_v, first_cells(finer.v_max));
        }
        constexpr double most_bytes = 2e9;
        if (finer != grid && memory_needed(finer) <= std::min(most_bytes, usable_memory()))
          return finer;
        return std::nullopt;
      }

      std::string describe(const Grid &grid) const override
      {
        return describe_line_grid(setup, grid);
      }

    private:
      enum class Limit
      {
        by_free_fall,
        by_heating
      };

      LineDriftDiffusion guess(const Vector &nodes) const
      {
        return {setup, nodes, curves, VelocityCurves::Accuracy::for_guess};
      }

      double highest_energy(const Vector &nodes, const Limit limit) const
      {
        const LineDriftDiffusion equations = guess(nodes);
        const Vector free_paths = equations.free_paths();
        double highest = reach_of(0);
        for (const double bias : {setup.biases.front(), setup.biases.back()})
        {
          const DriftDiffusionEquations at_bias = equations.equations(0, bias);
          const auto solution = at_bias.steady_state();
          Vector potential = solution ? solution->potential : at_bias.neutral_state().potential;
          for (double &value : potential)
            value /= setup.model.thermal_potential();
          const auto [low, high] = std::minmax_element(potential.begin(), potential.end());
          double reach = reach_by_free_fall(*high - *low);
          if (limit == Limit::by_heating)
            reach = std::min(reach, reach_by_heating(setup, curves, heating_field(nodes, potential),
                                                     largest_magnitude(free_paths)));
          highest = std::max(highest, reach);
        }
        return highest;
      }

      unsigned int first_cells(const double v_max) const
      {
        return cells_for(setup, v_max, /*width=*/setup.scattering ? 0.5 : 0.3, /*least=*/24);
      }

      // Beside the copies of f, each cell has the accelerator's matrices and the iteration's
      // history.
      double bytes_on(const Grid &grid, const double n_copies) const
      {
        const double n_slices = setup.scattering ? 0.5 * grid.n_v : 1;
        const double of_f = 4 * sizeof(double) * grid.n_v * n_slices;
        const double of_solver = setup.scattering ? 6e4 + 2e3 * grid.n_v : 3e4;
        return grid.n_x() * (n_copies * of_f + of_solver);
      }
    };
  }

  std::unique_ptr<Family> make_line_family(const Setup &setup)
  {
    return std::make_unique<LineFamily>(setup);
  }
}
