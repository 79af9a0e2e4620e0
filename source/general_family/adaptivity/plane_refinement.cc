#include "general_family/adaptivity/plane_refinement.h"

#include "general_family/adaptivity/momentum_choice.h"
#include "general_family/adaptivity/plane_nodes.h"

namespace boltzsweep::general
{
  namespace
  {
    Grid thinned_along(const Setup &setup, const unsigned int axis, Grid grid)
    {
      Vector &nodes = axis == 0 ? grid.x_nodes : grid.y_nodes;
      nodes = thinned(nodes, setup.plane->faces[axis]);
      return grid;
    }

    // The range grows a little too, so that the estimate covers the electrons beyond it.
    Grid finer_in_momentum(const Setup &setup, Grid grid)
    {
      constexpr double widening = 1.08;
      grid.n_v += 4 * std::max((grid.n_v + 6) / 16, 1U); // about a quarter
      if (!setup.mesh.v_max)
        grid.v_max =
            band_of(setup).momentum(widening * band_of(setup).energy(grid.v_max * grid.v_max));
      grid.v_max = favourable_momentum(setup, grid);
      return grid;
    }

    // With more, a point would take longer than anyone waits.
    unsigned int most_momentum_cells(const Setup &setup)
    {
      return setup.scattering ? 28 : 44;
    }

    // Refine each axis whose error exceeds its part of what both are `allowed`.
    void refine_space(const Setup &setup, const std::array<double, 2> &errors, const double allowed,
                      Grid &grid)
    {
      constexpr double order = 5. / 3; // a little below the true one, to be safe
      constexpr double worth_a_round = 1.4, most_factor = 2;
      for (const unsigned int axis : {0, 1})
        if (const double own = std::max(0.5 * allowed, allowed - errors[1 - axis]);
            errors[axis] > own && has_open_count(setup, axis))
        {
          Vector &nodes = axis == 0 ? grid.x_nodes : grid.y_nodes;
          const double least = errors[axis] >= errors[1 - axis] ? worth_a_round : 1;
          nodes = refined_nodes(
              setup, axis, nodes,
              std::clamp(std::pow(errors[axis] / own, 1 / order), least, most_factor));
        }
    }
  }

  // Each is a guess for the next. The last tells the axes apart.
  std::vector<Family::Comparison> plane_comparisons(const Setup &setup, const Grid &grid)
  {
    const Grid coarser_in_x = thinned_along(setup, 0, grid);
    const Grid coarser = thinned_along(setup, 1, coarser_in_x);
    return {{"coarser", coarser, /*is_counted=*/false},
            {"other_in_v", finer_in_momentum(setup, coarser), /*is_counted=*/false},
            {"coarser_in_x", coarser_in_x, /*is_counted=*/false, /*is_for_refinement=*/true}};
  }

  // Each part of the error that is not small against the largest is tackled.
  Grid refined_plane(const Setup &setup, const Grid &grid, const MeshError &error)
  {
    const double tolerance = setup.mesh.tolerance;
    if (error.largest() <= tolerance)
      return grid;

    // A mesh on which the solver fails is most likely too coarse in space.
    const double in_space =
        error.is_known() ? std::max(std::abs(error.of_x), error.of_charges) : 1.5 * tolerance;
    const double share_of_y = error.is_known() ? error.share_of_y : 0.5;
    const double in_momenta = std::abs(error.of_v);

    const bool may_refine_momenta = !setup.mesh.n_v && grid.n_v < most_momentum_cells(setup);
    if (!may_refine_momenta && in_momenta > std::max(tolerance, in_space))
      return grid;

    // The momenta were compared on a coarser mesh, which tells little if that is far off.
    const bool refines_momenta =
        may_refine_momenta && in_momenta > std::max(0.5 * tolerance, 0.3 * in_space);
    Grid finer = refines_momenta ? finer_in_momentum(setup, grid) : grid;

    constexpr double aim = 0.8, least_for_space = 0.3; // shares of the tolerance
    constexpr double left_by_finer_momenta = 0.2;
    const double left_in_momenta = (refines_momenta ? left_by_finer_momenta : 1) * in_momenta;
    refine_space(setup, {in_space * (1 - share_of_y), in_space * share_of_y},
                 std::max(aim * tolerance - left_in_momenta, least_for_space * tolerance), finer);
    return finer;
  }
}
