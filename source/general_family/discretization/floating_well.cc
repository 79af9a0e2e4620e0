#include "general_family/discretization/floating_well.h"

namespace boltzsweep::general
{
  template <int dim>
  std::optional<std::size_t> floating_cell(const Problem<dim> &problem, const double *density)
  {
    const auto &contacts = problem.setup.contacts;
    if (dim > 1 || contacts[0].type != ContactType::Schottky ||
        contacts[1].type != ContactType::Schottky)
      return std::nullopt;

    // Both contacts must have far fewer electrons before them than the layer.
    constexpr double highest_share = 1e-4;
    const double *densest = std::max_element(density, density + problem.n_places());
    if (std::max(density[0], density[problem.n_places() - 1]) > highest_share * *densest)
      return std::nullopt;
    return (densest - density) / problem.n_corners;
  }

  // The flux over each barrier is a constant less a multiple of the layer's density, and detailed
  // balance gives the ratio of the two. So one step of Newton's method makes the fluxes equal.
  double flux_through_well(const Problem<1> &problem, const State &state, const std::size_t cell)
  {
    const Parts<const double> parts = state.parts();
    const std::array outflows = {-state.fluxes.front(), state.fluxes.back()};
    std::array<double, 2> slopes;
    for (const unsigned int end : {0, 1})
    {
      const double emitted = problem.setup.contacts[end].density;
      const double arriving =
          parts.density[2 * cell] *
          std::exp(parts.potential[end * problem.n_cells()] - parts.potential[cell]);

      // Near equilibrium the quotient is noise, and the one-way flux of a Maxwellian serves.
      const bool is_known = std::abs(arriving - emitted) > 1e-2 * emitted;
      slopes[end] = arriving * (is_known ? std::abs(outflows[end] / (arriving - emitted))
                                         : 1 / std::sqrt(2 * M_PI));
    }
    return (slopes[0] * outflows[1] - slopes[1] * outflows[0]) / (slopes[0] + slopes[1]);
  }

  template std::optional<std::size_t> floating_cell(const Problem<1> &, const double *);
  template std::optional<std::size_t> floating_cell(const Problem<2> &, const double *);
}
