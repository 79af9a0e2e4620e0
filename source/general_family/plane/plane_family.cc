#include "general_family/general_family.h"
#include "general_family/plane/plane_calculation.h"
#include "general_family/plane/plane_nodes.h"

#include <set>

namespace boltzsweep::general
{
  namespace
  {
    // Meshes in two dimensions are costly, so the error is estimated from coarser ones.
    class PlaneFamily final : public Family
    {
    public:
      explicit PlaneFamily(const Setup &setup) : setup(setup), settings(setup.mesh), curves(setup)
      {
      }

      Grid first_grid() const override
      {
        // A mesh that the keys give is refused before any work is done on it.
        const auto count = [](const Vector &nodes, const std::optional<unsigned int> n)
        { return nodes.empty() ? Vector(n.value_or(1) + 1) : nodes; };
        const Grid least = {count(settings.x_nodes, settings.n_x), 1,
                            settings.n_v ? given_cells(setup) : fewest_cells,
                            count(settings.y_nodes, settings.n_y)};
        check_memory(setup, memory_on(least, /*n_solves=*/1), least);

        const double fineness = std::clamp(std::sqrt(settings.tolerance / 0.01), 0.5, 1.5);
        const std::array<Vector, 2> nodes = plane_nodes(setup, fineness, curves);
        guess.emplace(setup, nodes, curves);
        const double v_max = settings.v_max ? given_largest_momentum(setup)
                                            : band_of(setup).momentum(highest_energy());
        return {nodes[0], v_max,
                settings.n_v ? least.n_v : cells_for(setup, v_max, /*width=*/0.9, fewest_cells),
                nodes[1]};
      }

      std::unique_ptr<Calculation> calculation(const Grid &grid, const SolverSettings &solver,
                                               const Purpose purpose) const override
      {
        if (purpose == Purpose::results)
          check_memory(setup, memory_needed(grid), grid);
        return std::make_unique<PlaneCalculation>(setup, grid, solver, purpose, guess.value(),
                                                  curves);
      }

      // Of the other meshes, only their earlier points are held while the run solves its own.
      double memory_needed(const Grid &grid) const override
      {
        constexpr double program = 2e8;
        const std::size_t n_solves = setup.is_steady() ? setup.voltages.size() : 100;
        double bytes = memory_on(grid, n_solves);
        if (setup.is_device && setup.is_steady())
          for (const Comparison &other : comparisons(grid))
            bytes += memory_on(other.grid, n_solves) - memory_on(other.grid, 0);
        return program + bytes;
      }

      // Each is a guess for the next. The first only shows the order, and may be too coarse to be
      // solved at all. The last tells the axes apart.
      std::vector<Comparison> comparisons(const Grid &grid) const override
      {
        constexpr unsigned int most_sweeps = 80;
        const Grid coarser_in_x = thinned_along(0, grid);
        const Grid coarser = thinned_along(1, coarser_in_x);
        return {{"coarsest", thinned_along(0, thinned_along(1, coarser)), /*is_counted=*/false,
                 most_sweeps},
                {"coarser", coarser, /*is_counted=*/false},
                {"other_in_v", finer_in_momentum(coarser), /*is_counted=*/false},
                {"coarser_in_x", coarser_in_x, /*is_counted=*/false}};
      }

      // Richardson's estimate, for the terminal where it is largest. In the momenta the order is
      // three. With phonons that error also scatters from mesh to mesh, and must not be magnified.
      MeshError mesh_error(const Grid &grid, const Answer &answer,
                           const std::vector<Answer> &others) const override
      {
        const double gain_in_v =
            setup.scattering ? 1 : 1 - std::pow(double(grid.n_v) / finer_in_momentum(grid).n_v, 3);
        const double scale = answer.current_scale();
        MeshError largest;
        for (std::size_t k = 0; k < answer.currents.size(); ++k)
        {
          const double coarser = others[1].currents[k];
          const double along_x = (others[3].currents[k] - answer.currents[k]) / scale;
          const double along_y = (coarser - others[3].currents[k]) / scale;
          MeshError error = {
              others[0].currents.empty()
                  ? along_x + along_y
                  : extrapolated((others[0].currents[k] - coarser) / scale, along_x + along_y),
              (coarser - others[2].currents[k]) /
                  (gain_in_v * std::max(scale, others[1].current_scale()))};

          // The axes' errors may cancel, but their orders are not known well enough to rely on
          // that.
          const double both = std::abs(along_x) + std::abs(along_y);
          error.of_x = std::copysign(std::max(std::abs(error.of_x), both / 6), error.of_x);
          error.uncertainty = 0.6;
          error.share_of_y = std::abs(along_y) / (both + 1e-300);
          if (!(error.total() <= largest.total()))
            largest = error;
        }
        return largest;
      }

      double comparison_tolerance() const override { return comparison_share * settings.tolerance; }

      // The error changes where the current does, as when a channel closes. Drift-diffusion tells
      // that in advance.
      bool errs_alike(const double bias, const double other_bias) const override
      {
        const Vector &own = guess->currents(bias);
        const Vector &other = guess->currents(other_bias);
        if (own.empty() || other.empty())
          return false;
        const auto difference = view(own.data(), own.size()) - view(other.data(), other.size());
        return difference.lpNorm<Eigen::Infinity>() <
               std::min(largest_magnitude(own), largest_magnitude(other));
      }

      bool has_costly_solves() const override { return true; }

      // Each part of the error that is not small against the largest is tackled.
      std::optional<Grid> finer_grid(const Grid &grid, const MeshError &error) const override
      {
        if (std::max({error.total(), std::abs(error.of_x), std::abs(error.of_v)}) <=
            settings.tolerance)
          return std::nullopt;
        const double along_y = std::abs(error.of_x) * error.share_of_y;
        const double along_x = std::abs(error.of_x) - along_y;
        const double largest = std::max({along_x, along_y, std::abs(error.of_v)});
        const double least = std::clamp(0.45 * settings.tolerance, 0.25 * largest, largest);
        const Grid bisected = bisected_in_space(settings, grid);
        Grid finer = grid;
        if (along_x >= least)
          finer.x_nodes = bisected.x_nodes;
        if (along_y >= least)
          finer.y_nodes = bisected.y_nodes;

        // The momenta were compared on a coarser mesh, which tells little if that is far off.
        const bool is_in_doubt = finer != grid && std::abs(error.of_x) > 2 * settings.tolerance;
        if (!settings.n_v && std::abs(error.of_v) >= least && !is_in_doubt)
          finer = finer_in_momentum(finer);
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

      // The error that is left after two refinements have made these changes. The edges of contacts
      // lower the order, so it is measured. One outside of one to two is chance, or shows that the
      // coarsest mesh is of no use. The second change may be small by chance too.
      double extrapolated(const double first, const double second) const
      {
        const double ratio = second != 0 ? first / second : 4;
        const double guard = std::min(std::abs(first) / 24, 0.5 * settings.tolerance);
        const double gain = ratio < 0 || ratio > 8 ? 3 : std::clamp(ratio, 2., 4.);
        return std::copysign(std::max(std::abs(second) / (gain - 1), guard), second);
      }

      Grid thinned_along(const unsigned int axis, Grid grid) const
      {
        Vector &nodes = axis == 0 ? grid.x_nodes : grid.y_nodes;
        nodes = thinned(nodes, setup.plane->faces[axis]);
        return grid;
      }

      // The range grows a little too, so that the estimate covers the electrons beyond it.
      Grid finer_in_momentum(Grid grid) const
      {
        constexpr double widening = 1.08;
        grid.n_v += 4 * std::max((grid.n_v + 6) / 16, 1U); // about a quarter
        if (!settings.v_max)
          grid.v_max =
              band_of(setup).momentum(widening * band_of(setup).energy(grid.v_max * grid.v_max));
        return grid;
      }

      // Only the bias between contacts that pass a current can heat many electrons. The few that
      // are faster, such as those from a Schottky gate, come back as scattered ones.
      double highest_energy() const
      {
        double highest = reach_of(0);
        for (const double bias : std::set{setup.biases.front(), setup.biases.back()})
        {
          const auto swept =
              setup.is_steady() && !setup.is_bias_sweep() ? std::nullopt : std::optional(bias);
          const PlaneDriftDiffusion::Solution &limit = guess->solution(swept);
          double field = 0;
          double free_path = 0;
          for (const unsigned int axis : {0, 1})
            for (const double across : guess->equations.mesh().nodes[1 - axis])
            {
              const Vector &nodes = guess->equations.mesh().nodes[axis];
              Vector potential;
              for (const double along : nodes)
              {
                const auto [x, y] = axis == 0 ? std::pair{along, across} : std::pair{across, along};
                potential.push_back(guess->equations.potential_at(limit, x, y));
                free_path = std::max(free_path, guess->equations.free_path(x, y));
              }
              field = std::max(field, heating_field(nodes, potential));
            }
          highest = std::max(highest, std::min(reach_by_free_fall(largest_fall(swept)),
                                               reach_by_heating(setup, curves, field, free_path)));
        }
        return highest;
      }

      // From the highest bias of a doped contact to the lowest, or of any contact if only one is
      // doped.
      double largest_fall(const std::optional<double> bias) const
      {
        constexpr int n_times = 100;
        const std::set<unsigned int> doped_terminals = setup.doped_terminals();
        double fall = 0;
        for (int k = 0; k <= (setup.is_steady() ? 0 : n_times); ++k)
        {
          std::set<double> biases;
          for (const Setup::Contact &contact : setup.contacts)
            if (contact.is_doped() ||
                (contact.type == ContactType::Schottky && doped_terminals.size() == 1))
              biases.insert(bias && contact.terminal == setup.swept_terminal
                                ? *bias
                                : contact.bias(0, 0, setup.time.final_time * k / n_times));
          fall = std::max(fall, *biases.rbegin() - *biases.begin());
        }
        return fall / setup.model.thermal_potential();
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
        const double n_vectors = 5 + 0.5 * setup.solver.anderson_depth +
                                 (setup.is_steady() ? 2. * std::min<std::size_t>(n_solves, 9) : 38);
        const double n_copies = !setup.is_steady() ? 4 + (setup.model.source.is_zero() ? 0 : 1)
                                : setup.is_device  ? 0
                                                   : 4;

        // The accelerator's factors gain a level with each doubling of the cells.
        const double of_accelerator =
            (setup.scattering ? 4 : 1.2) * (500 + 170 * std::log2(n_cells));
        return sizeof(double) *
               (n_copies * n_values + n_vectors * n_unknowns + of_accelerator * n_cells) /
               setup.ranks.size();
      }

      const Setup &setup;
      const MeshSettings &settings;
      mutable VelocityCurves curves; // these two are caches
      mutable std::optional<PlaneGuess> guess;
    };
  }

  std::unique_ptr<Family> make_plane_family(const Setup &setup)
  {
    return std::make_unique<PlaneFamily>(setup);
  }
}
