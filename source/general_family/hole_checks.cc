#include "general_family/hole_checks.h"

#include "calculation/terminal_values.h"
#include "model/place_text.h"

namespace boltzsweep::general
{
  namespace
  {
    template <int dim>
    std::string place_of(const SpaceMesh<dim> &space, const std::vector<unsigned int> &region)
    {
      const std::size_t vertex = region[region.size() / 2], n_columns = space.nodes[0].size();
      return place_text({space.nodes[0][vertex % n_columns],
                         dim > 1 ? space.nodes_with_oxide.back()[vertex / n_columns] : 0},
                        dim > 1);
    }
  }

  // In equilibrium every region has the contacts' Fermi level.
  template <int dim>
  void refuse_floating_regions(const Problem<dim> &problem)
  {
    const Setup &setup = problem.setup;
    if (setup.is_at_rest(0, std::nullopt) && !setup.is_bias_sweep())
      return;
    if (setup.is_bias_sweep() && setup.is_at_rest(0, setup.biases.front()) &&
        setup.is_at_rest(0, setup.biases.back()))
      return;
    for (const auto &region : problem.holes->floating_regions(1))
      throw InputError("Device/Doping",
                       "no contact reaches the n-type region at " +
                           place_of(problem.space, region) +
                           ", and too few electrons enter it for a steady solve to find their "
                           "number. Give it a contact, or follow the device in time");
    if (problem.holes->recombination.inverse_lifetime == 0)
      for (const auto &region : problem.holes->floating_regions(-1))
        throw InputError(
            "Device/Lifetime",
            "no contact reaches the p-type region at " + place_of(problem.space, region) +
                ", and no recombination settles its holes. Give it a contact or a lifetime");
  }

  // A carrier's flux has two ends, each at a terminal or where it recombines. Recombination among
  // the majority only ends the other carrier's flux, and the way there from a contact does not
  // count.
  template <int dim>
  bool carries_mainly_holes(const Problem<dim> &problem, const State &state,
                            const Vector &electron_inflows)
  {
    const HoleNetwork &network = *problem.holes;
    double in_n_type = 0, in_p_type = 0;
    for (std::size_t v = 0; v < network.size(); ++v)
      (network.doping[v] >= 0 ? in_n_type : in_p_type) +=
          network.volumes[v] * state.recombination[v];
    const double surplus = std::abs(in_n_type) - std::abs(in_p_type);
    const auto ends = [](const Vector &inflows)
    { return view(inflows.data(), inflows.size()).lpNorm<1>(); };
    return ends(state.hole_inflows) + surplus >
           std::max(ends(electron_inflows) - surplus, 2 * least_resolved_flux(problem.setup));
  }

  template void refuse_floating_regions(const Problem<1> &);
  template void refuse_floating_regions(const Problem<2> &);
  template bool carries_mainly_holes(const Problem<1> &, const State &, const Vector &);
  template bool carries_mainly_holes(const Problem<2> &, const State &, const Vector &);
}
