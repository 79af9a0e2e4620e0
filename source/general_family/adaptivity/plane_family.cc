#include "base/machine.h"
#include "general_family/adaptivity/family_base.h"
#include "general_family/adaptivity/plane_estimate.h"
#include "general_family/adaptivity/plane_reach.h"
#include "general_family/adaptivity/plane_refinement.h"
#include "general_family/general_family.h"
#include "general_family/plane/plane_calculation.h"

#include <set>

namespace boltzsweep::general
{
  namespace
  {
    // Meshes in two dimensions are costly. So drift-diffusion chooses them, and what it misses of
    // their error is estimated from coarser ones.
    class PlaneFamily final : public FamilyBase
    {
    public:
      explicit PlaneFamily(const Setup &setup) : FamilyBase(setup) {}

      Grid first_grid() const override
      {
        // A mesh that the keys give is refused before any work is done on it.
        const auto count = [](const Vector &nodes, const std::optional<unsigned int> n)
        { return nodes.empty() ? Vector(n.value_or(1) + 1) : nodes; };
        const Grid least = {count(settings.x_nodes, settings.n_x), 1,
                            settings.n_v ? given_cells(setup) : fewest_cells,
                            count(settings.y_nodes, settings.n_y)};
        check_memory(setup, memory_on(least, /*n_solves=*/1), least);

        if (setup.is_bias_sweep())
          return stretch_from(0)->grid;
        if (setup.is_steady() || !setup.is_device)
          return grid_for({std::nullopt});
        const std::set<std::optional<double>> ends = {setup.biases.front(), setup.biases.back()};
        return grid_for({ends.begin(), ends.end()});
      }

      // The mesh changes only where the current does so by far more than the mesh's error. The
      // curve and its slopes then show no seam. A current that only follows Ohm's law needs no
      // other.
      std::optional<Stretch> stretch_from(const std::size_t first) const override
      {
        const Vector &voltages = setup.voltages;
        const auto may_change_at = [&](const std::size_t k)
        {
          constexpr double tolerances = 30;
          const double before = voltages[k - 1], after = voltages[k];
          const double of_current = std::log(largest_magnitude(mesher().guess.currents(after)) /
                                             largest_magnitude(mesher().guess.currents(before)));
          const double of_conductance = of_current - std::log(drive(after) / drive(before));
          return !setup.is_at_rest(0, before) && !setup.is_at_rest(0, after) &&
                 std::min(std::abs(of_current), std::abs(of_conductance)) >
                     tolerances * settings.tolerance;
        };
        const bool is_open = has_open_count(setup, 0) || has_open_count(setup, 1);
        std::size_t end = is_open ? first + 1 : voltages.size();
        while (end < voltages.size() && !may_change_at(end))
          ++end;

        const std::size_t n_samples = end - first > 8 ? 5 : std::min<std::size_t>(end - first, 3);
        Vector sorted(voltages.begin() + first, voltages.begin() + end);
        std::sort(sorted.begin(), sorted.end());
        std::vector<std::optional<double>> biases = {sorted.front()};
        for (std::size_t k = 1; k < n_samples; ++k)
          biases.emplace_back(sorted[k * (sorted.size() - 1) / (n_samples - 1)]);
        return {{end, grid_for(biases)}};
      }

      std::unique_ptr<Calculation> calculation(const Grid &grid, const SolverSettings &solver,
                                               const Purpose purpose) const override
      {
        if (purpose == Purpose::results)
          check_memory(setup, memory_needed(grid), grid);
        return std::make_unique<PlaneCalculation>(setup, grid, solver, purpose, mesher(), curves);
      }

      // The other meshes are solved one at a time, while the run's own holds its work space.
      double memory_needed(const Grid &grid) const override
      {
        const double program = setup.ranks.size() > 1 ? 2e8 + blas_buffer_bytes : 2e8;
        double bytes = memory_on(grid, setup.is_steady() ? setup.voltages.size() : 100);
        if (setup.is_device && setup.is_bias_sweep())
          bytes += memory_on(comparisons(grid)[1].grid, 0);
        return program + bytes;
      }

      std::vector<Comparison> comparisons(const Grid &grid) const override
      {
        return plane_comparisons(setup, grid);
      }

      std::size_t start_among_comparisons() const override { return 0; } // it has the same momenta

      MeshError mesh_error(const Grid &grid, const std::optional<double> bias, const Answer &answer,
                           const std::vector<Answer> &others) const override
      {
        return PlaneEstimate(setup, mesher(), grid, comparisons(grid), bias, others).of(answer);
      }

      std::optional<MeshError> foreseen_error(const Grid &grid, const std::optional<double> bias,
                                              const std::vector<Answer> &others) const override
      {
        const MeshError error =
            PlaneEstimate(setup, mesher(), grid, comparisons(grid), bias, others).foreseen();
        const std::optional<Grid> finer = finer_grid(grid, error);
        return finer && finer->n_v > grid.n_v ? std::optional(error) : std::nullopt;
      }

      // The error changes where the conductance does, as when a channel closes. Drift-diffusion
      // tells that in advance.
      bool errs_alike(const double bias, const double other_bias) const override
      {
        const auto conductances = [this](const double at) -> Eigen::VectorXd
        {
          const Vector &currents = mesher().guess.currents(at);
          return view(currents.data(), currents.size()) / drive(at);
        };
        const Eigen::VectorXd own = conductances(bias), other = conductances(other_bias);
        if (own.size() == 0 || other.size() == 0 || setup.is_at_rest(0, bias))
          return false;
        return (own - other).lpNorm<Eigen::Infinity>() <
               std::min(own.lpNorm<Eigen::Infinity>(), other.lpNorm<Eigen::Infinity>());
      }

      bool has_costly_solves() const override { return true; }

      std::optional<Grid> finer_grid(const Grid &grid, const MeshError &error) const override
      {
        const Grid finer = refined_plane(setup, grid, error);
        constexpr double most_bytes = 8e9;
        if (finer != grid && memory_needed(finer) <= std::min(most_bytes, memory_for(setup)))
          return finer;
        return std::nullopt;
      }

      std::string describe(const Grid &grid) const override
      {
        return describe_plane_grid(setup, grid);
      }

    private:
      static constexpr unsigned int fewest_cells = 16;

      // It solves drift-diffusion, so it waits until first_grid() has checked the memory.
      PlaneMesher &mesher() const
      {
        if (!known_mesher)
          known_mesher.emplace(setup, curves);
        return *known_mesher;
      }

      // The bias along the channel, kept from vanishing.
      double drive(const double bias) const
      {
        return std::max(setup.channel_bias(0, bias), 1e-3 * setup.model.thermal_potential());
      }

      Grid grid_for(const std::vector<std::optional<double>> &biases) const
      {
        if (last_grid && biases == last_biases)
          return *last_grid;
        const PlaneNodes nodes = mesher().nodes_for(biases);
        const double v_max = settings.v_max ? given_largest_momentum(setup)
                                            : band_of(setup).momentum(highest_energy_in_plane(
                                                  setup, mesher().guess, curves, biases));
        last_biases = biases;
        last_grid = {nodes[0], v_max,
                     settings.n_v ? given_cells(setup)
                                  : cells_for(setup, v_max, /*width=*/0.9, fewest_cells),
                     nodes[1]};
        last_grid->v_max = favourable_momentum(setup, *last_grid);
        return *last_grid;
      }

      // The bytes of one process, for a run of so many solves.
      double memory_on(const Grid &grid, const std::size_t n_solves) const
      {
        const double n_cells = double(grid.n_x()) * grid.n_y();
        const double n_slices = std::max(resolution_of(setup, grid).n_slices, 1U);
        const double n_values = 16 * n_cells * grid.n_v * grid.n_v * n_slices;
        const double n_unknowns = 16 * n_cells * grid.n_v * n_slices +
                                  n_values * 0.5 * (1. / grid.n_x() + 1. / grid.n_y());

        // The iteration, Anderson's history in single precision, and the predictors' earlier
        // solves.
        const double n_vectors =
            5 + 0.5 * setup.solver.anderson_depth +
            (setup.is_steady() ? 2. * std::min(n_solves, points_kept_in_plane) : 38);
        const double n_copies = !setup.is_steady() ? 4 + (setup.model.source.is_zero() ? 0 : 1)
                                : setup.is_device  ? 0
                                                   : 4;

        // The accelerator's factors gain a level with each doubling of the cells.
        const double of_accelerator =
            (setup.scattering ? 4 : 1.2) * (500 + 170 * std::log2(n_cells));

        // An interface or an implant gives each cell its own rates, with two shapes of a drift.
        const double of_rates = setup.holes || setup.surface_scattering ? 3. / 16 * n_values : 0;
        return sizeof(double) *
               (n_copies * n_values + n_vectors * n_unknowns + of_accelerator * n_cells +
                of_rates) /
               setup.ranks.size();
      }

      // These are caches.
      mutable std::optional<PlaneMesher> known_mesher;
      mutable std::vector<std::optional<double>> last_biases;
      mutable std::optional<Grid> last_grid;
    };
  }

  std::unique_ptr<Family> make_plane_family(const Setup &setup)
  {
    return std::make_unique<PlaneFamily>(setup);
  }
}
