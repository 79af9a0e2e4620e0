#include "general_family/discretization/phase_space_data.h"

#include "base/together.h"
#include "general_family/discretization/corner_projection.h"

namespace boltzsweep::general
{
  template <int dim>
  Vector project_distribution(const Problem<dim> &problem, const Function &function,
                              const double time, double factor)
  {
    factor *= std::pow(problem.setup.model.alpha, dim);
    Vector f(problem.first_value(problem.n_cells(), 0, 0));
    together(problem.space.ranks,
             [&]
             {
               for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
                 for (unsigned int quadrant = 0; quadrant < problem.n_quadrants; ++quadrant)
                   for (std::size_t number = 0; number < problem.momenta.size(); ++number)
                   {
                     const auto values = project_on_corners<dim>(
                         [&](const auto &shares)
                         {
                           PhasePoint point = problem.space.cells[cell].point(shares);
                           point.t = time;
                           return function.at(with_velocity(problem, point, quadrant, number));
                         });
                     for (unsigned int corner = 0; corner < values.size(); ++corner)
                       f[problem.first_value(cell, quadrant, corner) + number] =
                           factor * values[corner];
                   }
             });
    return f;
  }

  template <int dim>
  Vector project_inflow(const Problem<dim> &problem, const Function &function, const double time)
  {
    const double factor = std::pow(problem.setup.model.alpha, dim);
    Vector f;
    together(problem.space.ranks,
             [&]
             {
               for (const auto &face : problem.space.contact_faces)
                 for (unsigned int pair = 0; pair < problem.n_pairs; ++pair)
                 {
                   const std::size_t first = f.size();
                   f.resize(first + problem.n_pairs * problem.momenta.size());
                   for (std::size_t number = 0; number < problem.momenta.size(); ++number)
                   {
                     const auto values = project_on_face<dim>(
                         problem.space.cells[face.cell], face.axis, face.side,
                         [&](PhasePoint point)
                         {
                           point.t = time;
                           return function.at(with_velocity(
                               problem, point, with_bit(pair, face.axis, face.side), number));
                         });
                     for (unsigned int corner = 0; corner < values.size(); ++corner)
                       f[first + corner * problem.momenta.size() + number] =
                           factor * values[corner];
                   }
                 }
             });
    return f;
  }

  template Vector project_distribution(const Problem<1> &, const Function &, double, double);
  template Vector project_distribution(const Problem<2> &, const Function &, double, double);
  template Vector project_inflow(const Problem<1> &, const Function &, double);
  template Vector project_inflow(const Problem<2> &, const Function &, double);
}
