#include "general_family/results/plane_norms.h"

#include "general_family/discretization/gather_cells.h"
#include "general_family/discretization/hats.h"
#include "general_family/results/plane_electrons.h"
#include "meshing/error_norm.h"

#include <boltzsweep/base/gauss_rule.h>

#include <deal.II/base/quadrature_lib.h>

namespace boltzsweep::general
{
  namespace
  {
    auto corner_values(const MomentumPlane &f, const std::size_t n_cells)
    {
      return [&f, n_cells](const std::size_t cell, const unsigned int corner)
      {
        return f.in_cell({cell % n_cells, cell / n_cells},
                         {double(corner & 1U), double(corner >> 1U)});
      };
    }

    // deal.II has no four dimensions, so it integrates the velocities at each Gauss point in space.
    double distribution_error(const Problem<2> &problem, const State &state, const Function &exact,
                              const double time)
    {
      Assert(state.shape->n_values > 0, dealii::ExcInternalError());
      const Vector nodes = phase_space_nodes(problem);
      const double unit = std::pow(problem.setup.model.alpha, -2);
      const dealii::QGauss<2> places(gauss_rule.size());
      BoxFunction<2> of_velocity({nodes, nodes}, 1);
      SquaredError error;
      for (std::size_t i = 0; i < problem.n_cells(); ++i)
        for (unsigned int q = 0; q < places.size(); ++q)
        {
          const std::array shares = {places.point(q)[0], places.point(q)[1]};
          MomentumPlane f(problem.momenta);
          for (unsigned int quadrant = 0; quadrant < problem.n_quadrants; ++quadrant)
            for (unsigned int corner = 0; corner < problem.n_corners; ++corner)
              f.add(quadrant, &state.f[problem.first_value(i, quadrant, corner)], 1,
                    unit * corner_weight(corner, shares));
          const PhasePoint place = problem.space.cells[i].point(shares);
          error.add(problem.space.cells[i].volume * places.weight(q),
                    of_velocity.set(corner_values(f, nodes.size() - 1))
                        .error_against(
                            [&](const auto &v) {
                              return exact.at({place.x, place.y, v[0], v[1], time});
                            }));
        }
      return error.relative(problem.space.ranks);
    }

    double field_error(const Problem<2> &problem, const State &state, const double time)
    {
      const Setup &setup = problem.setup;
      BoxFunction<2> component(problem.space.nodes, 0);
      SquaredError error;
      for (const unsigned int axis : {0, 1})
      {
        Vector own;
        for (std::size_t i = 0; i < problem.n_cells(); ++i)
          own.push_back(setup.model.thermal_potential() *
                        problem.field(state.parts().potential, i, axis));
        const Vector all = gather_cells(problem.space, own.data(), 1);
        const Function &exact = axis == 0 ? *setup.exact_field : setup.plane->exact_field_y;
        error.add(1, component.set([&](const std::size_t cell, unsigned int) { return all[cell]; })
                         .error_against(
                             [&](const auto &x) {
                               return exact.at({x[0], x[1], 0, 0, time});
                             }));
      }
      return error.relative();
    }

    // The intervals of `nodes` that meet a cell along `axis`, each with the share of it that the
    // cell covers.
    std::vector<std::pair<std::size_t, double>>
    overlaps(const Vector &nodes, const SpaceMesh<2>::Cell &cell, const unsigned int axis)
    {
      const double from = cell.lower[axis], to = from + cell.widths[axis];
      std::vector<std::pair<std::size_t, double>> list;
      for (std::size_t k = interval_of(nodes, from); k + 1 < nodes.size() && nodes[k] < to; ++k)
        list.emplace_back(k, (std::min(to, nodes[k + 1]) - std::max(from, nodes[k])) /
                                 (nodes[k + 1] - nodes[k]));
      return list;
    }

    // The means of a solution over all cells between some `nodes`. Each process gets them all.
    struct CellAverages
    {
      CellAverages(const PlaneSolution &solution, const std::array<Vector, 2> &nodes)
          : f((nodes[0].size() - 1) * (nodes[1].size() - 1),
              MomentumPlane(solution.problem.momenta)),
            field(2 * f.size())
      {
        const Problem<2> &problem = solution.problem;
        const auto spread = [&](const std::size_t cell, const auto &add)
        {
          for (const auto &[row, y_share] : overlaps(nodes[1], problem.space.cells[cell], 1))
            for (const auto &[column, x_share] : overlaps(nodes[0], problem.space.cells[cell], 0))
              add(row * (nodes[0].size() - 1) + column, x_share * y_share);
        };
        visit_means(solution.system, solution.state,
                    [&](const std::size_t cell, const unsigned int quadrant, const double *values,
                        const std::size_t stride)
                    {
                      spread(cell, [&](const std::size_t target, const double share)
                             { f[target].add(quadrant, values, stride, share); });
                    });
        for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
          for (const unsigned int axis : {0, 1})
            spread(cell,
                   [&](const std::size_t target, const double share)
                   {
                     field[2 * target + axis] +=
                         share * problem.field(solution.state.parts().potential, cell, axis);
                   });
        for (MomentumPlane &plane : f)
          problem.space.ranks.sum(plane.values.data(), plane.values.size());
        problem.space.ranks.sum(field.data(), field.size());
      }

      std::vector<MomentumPlane> f;
      Vector field; // by cell and axis
    };
  }

  Record norm_and_energies(const Problem<2> &problem, const State &state)
  {
    Assert(state.shape->n_values > 0, dealii::ExcInternalError());
    constexpr unsigned int n_corners = Problem<2>::n_corners;
    const std::size_t n_points = problem.momenta.size();
    const auto weights = view(problem.momenta.weights.data(), n_points);
    const Eigen::VectorXd energies =
        weights.cwiseProduct(view(problem.momenta.energies.data(), n_points)) / n_corners;
    const double *potential = state.parts().potential;
    std::array<double, 3> sums = {};
    auto &[square, kinetic, of_field] = sums;
    for (std::size_t i = 0; i < problem.n_cells(); ++i)
    {
      const auto &cell = problem.space.cells[i];
      for (unsigned int a = 0; a < n_corners; ++a)
        for (unsigned int b = 0; b < n_corners; ++b)
          of_field += 0.5 * cell.stiffness[a][b] * potential[cell.vertices[a]] *
                      potential[cell.vertices[b]];
      for (unsigned int quadrant = 0; quadrant < problem.n_quadrants; ++quadrant)
      {
        const auto f = [&](const unsigned int corner)
        { return view(&state.f[problem.first_value(i, quadrant, corner)], n_points); };
        for (unsigned int a = 0; a < n_corners; ++a)
        {
          kinetic += cell.volume * energies.dot(f(a));
          for (unsigned int b = 0; b <= a; ++b)
            square += (a == b ? 1 : 2) * cell.mass[a][b] * weights.dot(f(a).cwiseProduct(f(b)));
        }
      }
    }
    problem.space.ranks.sum(sums.data(), sums.size());
    const Model &model = problem.setup.model;
    const double unit = model.temperature();
    return {{"l2_norm_squared", square / unit},
            {"kinetic_energy", unit * kinetic},
            {"field_energy", problem.has_poisson_equation()
                                 ? unit * of_field / problem.electrostatics.by_density()
                                 : std::nan("")}};
  }

  Record errors_against_exact(const Problem<2> &problem, const State &state, const double time)
  {
    Record errors;
    if (const auto &exact = problem.setup.exact_distribution)
      errors.emplace_back("distribution_error", distribution_error(problem, state, *exact, time));
    if (problem.setup.exact_field)
      errors.emplace_back("field_error", field_error(problem, state, time));
    return errors;
  }

  Record errors_against_finer(const PlaneSolution &coarse, const PlaneSolution &finer)
  {
    const SpaceMesh<2> &space = coarse.problem.space;
    const CellAverages own(coarse, space.nodes), exact(finer, space.nodes);
    const Vector own_nodes = phase_space_nodes(coarse.problem);
    const Vector finer_nodes = phase_space_nodes(finer.problem);
    BoxFunction<2> of_velocity({finer_nodes, finer_nodes}, 1);
    SquaredError distribution, field;
    for (const auto &cell : space.cells)
    {
      const std::size_t k = Box<2>{{}, space.partition.n_cells}.index_of(cell.position);
      const auto own_f = [&](const dealii::Point<2> &velocity)
      {
        const Hats x(own_nodes, velocity[0]), y(own_nodes, velocity[1]);
        return own.f[k].in_cell({x.first, y.first}, {x.second_share, y.second_share});
      };
      distribution.add(
          cell.volume,
          of_velocity.set(corner_values(exact.f[k], finer_nodes.size() - 1)).error_of(own_f));
      for (const std::size_t entry : {2 * k, 2 * k + 1})
        field.add(cell.volume, {std::pow(own.field[entry] - exact.field[entry], 2),
                                std::pow(exact.field[entry], 2)});
    }
    return {{"distribution_error", distribution.relative(space.ranks)},
            {"field_error", field.relative(space.ranks)}};
  }
}
