#include "general_family/results/cell_means.h"

#include "general_family/discretization/gather_cells.h"

namespace boltzsweep::general
{
  template <int dim>
  Vector phase_space_means(const Problem<dim> &problem, System<dim> &system, const State &state)
  {
    const MomentumSpace<dim> &momenta = problem.momenta;
    const std::size_t n = momenta.n_cells(), per_cell = dim == 1 ? 2 * n : 4 * n * n;
    Vector means(problem.n_cells() * per_cell);
    visit_means(
        system, state,
        [&](const std::size_t cell, const unsigned int quadrant, const double *f,
            const std::size_t stride)
        {
          for (std::size_t point = 0; point < momenta.size(); ++point)
          {
            std::size_t index = cell;
            double value = problem.setup.units.density * momenta.weights[point] * f[point * stride];
            for (unsigned int axis = dim; axis-- > 0;)
            {
              const std::size_t k = point / momenta.stride(axis) % (2 * n) / 2;
              index = 2 * n * index + (direction_of(quadrant, axis) > 0 ? n + k : n - 1 - k);
              value /= problem.setup.model.alpha * (momenta.nodes[k + 1] - momenta.nodes[k]);
            }
            means[index] += value;
          }
        });
    return gather_cells(problem.space, means.data(), per_cell);
  }

  template Vector phase_space_means(const Problem<1> &, System<1> &, const State &);
  template Vector phase_space_means(const Problem<2> &, System<2> &, const State &);
}
