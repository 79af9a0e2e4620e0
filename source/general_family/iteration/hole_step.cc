#include "general_family/iteration/hole_step.h"

namespace boltzsweep::general
{
  template <int dim>
  void HoleStep<dim>::begin_step(const double rate, const Vector &history)
  {
    balance.set_step(rate, history);
    wells.clear();
  }

  template <int dim>
  void HoleStep<dim>::begin_steady(const Vector &potential, const Vector &holes)
  {
    balance.set_step(0, {});
    wells = problem.holes->wells(holes);
    levels.clear();
    for (const unsigned int vertex : wells)
      levels.push_back(potential[vertex] + std::log(holes[vertex]));
  }

  // The kinetic equation counts its rates for each length of flight at the thermal velocity.
  template <int dim>
  void HoleStep<dim>::solve(const Parts<const double> &given, State &state)
  {
    const Vector potential = state.electrostatic(given.potential);
    const Vector electrons = problem.at_vertices(given.density);
    for (const HoleNetwork::Port &port : problem.holes->ports)
      state.holes[port.vertex] = port.density;
    for (std::size_t k = 0; k < wells.size(); ++k)
      state.holes[wells[k]] = std::exp(levels[k] - potential[wells[k]]);
    balance.settle(potential, electrons, state.holes, wells);
    state.recombination = balance.recombination(electrons, state.holes);
    view(state.recombination.data(), potential.size()) /= problem.setup.model.alpha;
  }

  template <int dim>
  void HoleStep<dim>::measure(const double *potential, State &state)
  {
    const double alpha = problem.setup.model.alpha;
    Vector recombination = state.recombination;
    view(recombination.data(), recombination.size()) *= alpha;
    state.hole_inflows =
        balance.outflows(state.electrostatic(potential), recombination, state.holes);
    view(state.hole_inflows.data(), state.hole_inflows.size()) /= -alpha;
  }

  template class HoleStep<1>;
  template class HoleStep<2>;
}
