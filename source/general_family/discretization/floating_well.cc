#include "general_family/discretization/floating_well.h"

namespace boltzsweep::general
{
  template <int dim>
  std::optional<std::size_t> floating_cell(const Problem<dim> &problem, const double *density)
  {
    const auto &contacts = problem.setup.contacts;
    if (dim > 1 || !contacts[0].is_schottky() || !contacts[1].is_schottky())
      return std::nullopt;

    // Both contacts must have far fewer electrons before them than the layer.
    constexpr double highest_share = 1e-4;
    const double *densest = std::max_element(density, density + problem.n_places());
    if (std::max(density[0], density[problem.n_places() - 1]) > highest_share * *densest)
      return std::nullopt;
    return (densest - density) / problem.n_corners;
  }

  template std::optional<std::size_t> floating_cell(const Problem<1> &, const double *);
  template std::optional<std::size_t> floating_cell(const Problem<2> &, const double *);
}
