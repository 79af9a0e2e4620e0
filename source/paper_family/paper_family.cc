#include "paper_family/paper_family.h"

#include "calculation/device_description.h"
#include "paper_family/mesh_choice.h"
#include "paper_family/paper_calculation.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/meshing/grading.h>

namespace boltzsweep
{
  namespace
  {
    const PaperCalculation &of_paper_model(const Calculation &calculation)
    {
      if (const auto *paper = dynamic_cast<const PaperCalculation *>(&calculation))
        return *paper;
      throw std::logic_error("Only the paper's model has a State and a Mesh; read the profiles");
    }

    class PaperFamily final : public Family
    {
    public:
      explicit PaperFamily(const Setup &setup) : setup(setup), settings(setup.mesh) {}

      Grid first_grid() const override
      {
        const Mesh mesh = first_mesh(setup);
        return {mesh.nodes(), mesh.v_max(), mesh.n_v()};
      }

      std::unique_ptr<Calculation> calculation(const Grid &grid, const SolverSettings &solver,
                                               const Purpose purpose) const override
      {
        if (purpose == Purpose::results)
          check_memory(grid.n_x(), grid.n_v, more_bytes_per_cell(setup));
        return std::make_unique<PaperCalculation>(setup, grid, solver, purpose);
      }

      double memory_needed(const Grid &grid) const override
      {
        return boltzsweep::memory_needed(grid.n_x(), grid.n_v, more_bytes_per_cell(setup));
      }

      std::vector<Comparison> comparisons(const Grid &grid) const override
      {
        const bool are_finer = width_ratio(grid) < 1;
        Grid in_x = grid;
        Grid in_v = grid;
        in_x.x_nodes = are_finer ? bisected(grid.x_nodes) : thinned(grid.x_nodes, setup.junctions);
        in_v.n_v = are_finer ? 2 * grid.n_v : 2 * (grid.n_v / 4);
        return {{"other_in_x", in_x}, {"other_in_v", in_v}};
      }

      // Richardson's estimate. The order is two in x, that of the piecewise constant field, and
      // three in v.
      MeshError mesh_error(const Grid &grid, std::optional<double> /*bias*/, const Answer &answer,
                           const std::vector<Answer> &others) const override
      {
        const auto mean_current = [](const Answer &one)
        { return 0.5 * (one.currents.front() + one.currents.back()); };
        const double scale = std::max(std::abs(mean_current(answer)), answer.current_floor);
        const auto error = [&](const Answer &other, const int order)
        {
          return (mean_current(other) - mean_current(answer)) /
                 (scale * (std::pow(width_ratio(grid), order) - 1));
        };
        return {error(others[0], 2), error(others[1], 3), std::abs(answer.loss) / scale};
      }

      std::optional<Grid> finer_grid(const Grid &grid, const MeshError &error) const override
      {
        if (!error.is_known())
          return std::nullopt;

        // The shares of the tolerance.
        constexpr double for_x = 0.68;
        constexpr double for_v = 0.3;
        const double for_loss = std::min(1e-6, 0.01 * settings.tolerance);

        Grid finer = is_too_coarse(settings, for_x, error.of_x, error.profiles_in_x)
                         ? bisected_in_space(settings, grid)
                         : grid;
        if (!settings.n_v && is_too_coarse(settings, for_v, error.of_v, error.profiles_in_v))
          finer.n_v *= 2;
        if (!settings.v_max && !settings.n_v && error.loss > for_loss)
        {
          // A quarter more cells of the same height, in whole blocks of the sweep.
          constexpr unsigned int block = 2 * Layout::n_lanes;
          const unsigned int added = block * (finer.n_v / (4 * block) + 1);
          finer.v_max *= 1 + double(added) / finer.n_v;
          finer.n_v += added;
        }
        constexpr double most_cells = 4e6;
        if (finer != grid && double(finer.n_x()) * finer.n_v <= most_cells)
          return finer;
        return std::nullopt;
      }

      std::string describe(const Grid &grid) const override
      {
        return std::to_string(grid.n_x()) + " x " + std::to_string(grid.n_v) + " cells, " +
               describe_widths(grid.x_nodes) + ", up to " +
               short_text(setup.units.velocity * grid.v_max) + " cm/s";
      }

    private:
      // The cells of the comparisons are half as wide. For a large mesh that the user has fixed,
      // that would cost too much, and they are twice as wide.
      double width_ratio(const Grid &grid) const
      {
        constexpr double large_mesh = 250000;
        return settings.is_fixed() && double(grid.n_x()) * grid.n_v > large_mesh ? 2 : 0.5;
      }

      const Setup &setup;
      const MeshSettings &settings;
    };
  }

  std::unique_ptr<Family> make_paper_family(const Setup &setup)
  {
    return std::make_unique<PaperFamily>(setup);
  }

  const State &state_of(const Calculation &calculation)
  {
    return of_paper_model(calculation).state();
  }

  const Mesh &mesh_of(const Calculation &calculation)
  {
    return of_paper_model(calculation).mesh();
  }
}
