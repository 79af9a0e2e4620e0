// Parts of the general family, each on its own and against an exact answer.

#include "../tests.h"
#include "random_numbers.h"
#include "transistors.h"

#include "general_family/accelerator/accelerator.h"
#include "general_family/discretization/transfer.h"
#include "linear_algebra/sparse_system.h"
#include "meshing/nodes.h"

#include <boltzsweep/base/runtime.h>

using namespace boltzsweep;
using general::view;
using Plane = general::Problem<2>;

namespace
{
  const Keys square = {"Units = physical", "Device/Length = 1", "Device/Height = 1",
                       "Device/Doping = 1e16", "Device/Bias = 0"};

  Vector uneven_nodes(const unsigned int n)
  {
    Vector nodes = uniform_nodes(0, 1, n);
    for (double &node : nodes)
      node *= 0.6 + 0.4 * node;
    return nodes;
  }

  template <typename Formula>
  Vector at_places(const Plane &problem, const Formula &formula)
  {
    Vector values;
    for (const auto &cell : problem.space.cells)
      for (unsigned int corner = 0; corner < 4; ++corner)
        values.push_back(formula(cell.corner(corner).x, cell.corner(corner).y));
    return values;
  }

  template <typename Formula>
  Vector at_vertices(const Plane &problem, const Formula &formula)
  {
    const auto &[columns, rows] = problem.space.nodes_with_oxide;
    Vector values(problem.space.n_vertices());
    for (unsigned int row = 0; row < rows.size(); ++row)
      for (unsigned int column = 0; column < columns.size(); ++column)
        values[problem.space.vertex_at({column, row})] = formula(columns[column], rows[row]);
    return values;
  }

  double distance(const double *values, const Vector &expected)
  {
    return (view(values, expected.size()) - view(expected.data(), expected.size()))
        .lpNorm<Eigen::Infinity>();
  }

  // A band and a wider pattern have different solvers. Every third row needs a pivot from another.
  void check_sparse_system(const int reach)
  {
    constexpr int n = 30;
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(n, n);
    SparseSystem::Pattern pattern;
    for (int row = 0; row < n; ++row)
      for (int column = std::max(row - reach, 0); column < std::min(row + reach + 1, n); ++column)
      {
        pattern.emplace_back(row, column);
        matrix(row, column) = row == column && row % 3 == 0 ? 0 : uniform(-1, 1);
      }
    SparseSystem system(n, pattern);
    for (const auto &[row, column] : pattern)
      system.add(row, column, matrix(row, column));
    check(system.factorize(), "it is regular");
    Vector load(n);
    randomise(load.data(), n, -1, 1);
    const Vector solution = system.solve(load), of_transposed = system.solve_transposed(load);
    check_below(distance((matrix * view(solution.data(), n)).eval().data(), load), 1e-9, "solve");
    check_below(distance((matrix.transpose() * view(of_transposed.data(), n)).eval().data(), load),
                1e-9, "solve the transposed");
  }

  // The contacts hold the left and the right side, and no field crosses the other two.
  void check_order_of_poisson()
  {
    const Setup setup = setup_of(square);
    const auto exact = [](const double x, const double y)
    { return std::sin(M_PI * x) * std::cos(M_PI * y); };
    Vector errors;
    for (const unsigned int n : {8, 16, 32})
    {
      const Plane problem(setup, {uneven_nodes(n), uneven_nodes(n)}, {2, 0, 18});
      Vector charge = at_places(problem, exact), potential(problem.space.n_vertices());
      view(charge.data(), charge.size()) *= -2 * M_PI * M_PI;
      const auto &poisson = problem.electrostatics.poisson;
      poisson.solve(poisson.loads_of(charge), potential.data());
      errors.push_back(distance(potential.data(), at_vertices(problem, exact)));
    }
    check_close(errors[0] / errors[1], 4, 0.1, "the order");
    check_close(errors[1] / errors[2], 4, 0.03, "the order");
  }

  void check_capacitor_of_two_layers()
  {
    const Setup setup = setup_of(square, {"Contact 1/Side = bottom", "Contact 2/Side = top",
                                          "Contact 2/Type = gate", "Contact 2/Barrier = 0",
                                          "Oxide/Top thickness = 0.2", "Oxide/Permittivity = 3.9",
                                          "Device/Permittivity = 11.7"});
    const Plane problem(setup, {uneven_nodes(3), uneven_nodes(7)}, {2, 0, 18});
    const Vector exact =
        at_vertices(problem, [](double, const double y) { return y < 1 ? y : 1 + 3 * (y - 1); });
    Vector potential(exact.size());
    for (const auto &fixed : problem.space.fixed_vertices)
      potential[fixed.vertex] = exact[fixed.vertex];
    const Vector no_charge(4 * problem.space.n_elements());
    problem.electrostatics.poisson.solve(no_charge, potential.data());
    check_below(distance(potential.data(), exact), 1e-12, "the potential");

    const Vector residual = problem.electrostatics.poisson.residual(potential.data(), no_charge);
    Vector fluxes(2);
    for (const auto &fixed : problem.space.fixed_vertices)
      fluxes[fixed.contact] += residual[fixed.vertex];
    check_below(distance(fluxes.data(), {-1, 1}), 1e-12, "the charges of the plates");
  }

  // Neither mesh refines the other.
  void check_transfer()
  {
    const Setup setup = setup_of(square, {"Oxide/Top thickness = 0.3"});
    const auto bilinear = [](const double x, const double y) { return 1 + x - 0.5 * y + x * y; };
    const Plane source(setup, {uneven_nodes(5), uniform_nodes(0, 1, 4)}, {4, 0, 18});
    const Plane target(setup, {uniform_nodes(0, 1, 7), uneven_nodes(3)}, {4, 0, 18});
    const auto unknowns_on = [&](const Plane &problem)
    {
      return problem.isotropic_unknowns(
          {at_places(problem, bilinear), {}, at_vertices(problem, bilinear), {}});
    };
    const Vector given = unknowns_on(source);
    const general::Outline outline = transfer(source, source.layout().parts(given), target);
    check_below(distance(outline.density.data(), at_places(target, bilinear)), 1e-12, "density");
    check_below(distance(outline.potential.data(), at_vertices(target, bilinear)), 1e-12,
                "potential");

    Vector found = target.isotropic_unknowns(outline);
    std::fill(found.begin() + std::ptrdiff_t(target.layout().n_measured()), found.end(), 0.);
    transfer_directions(source, source.layout().parts(given), target, target.layout().parts(found));
    check_below(distance(found.data(), unknowns_on(target)), 1e-12, "traces and walls");
  }

  // The solution is a uniform Maxwellian. In cells of many free paths a sweep hardly changes a
  // smooth error, and the correction must remove nearly all of it.
  void check_accelerator(const Keys &model, const unsigned int n_slices)
  {
    const Setup setup = setup_of(square, model);
    const Plane problem(setup, {uneven_nodes(6), uneven_nodes(5)}, {8, n_slices, 18});
    const double size = 1e-5 * problem.electrostatics.doping[0];
    const Vector given =
        problem.isotropic_unknowns({at_places(problem,
                                              [&](const double x, const double y) {
                                                return problem.electrostatics.doping[0] +
                                                       size * std::sin(M_PI * x) * (1 + y) / 2;
                                              }),
                                    {},
                                    {},
                                    {}});

    general::Stage stage;
    stage.vacuum = 1e-6 * problem.electrostatics.doping[0];
    general::Sweep<2> sweep(problem);
    general::Accelerator<2> accelerator(problem);
    general::State state = problem.make_state();
    sweep.solve(stage, given, state.unknowns, state, accelerator.prepare(stage, given, state));
    const auto largest_divergence = [&]
    {
      double largest = 0;
      for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
      {
        double divergence = 0;
        for (const unsigned int axis : {0, 1})
          divergence += (state.fluxes[problem.face_index(cell, axis, 1)] -
                         state.fluxes[problem.face_index(cell, axis, 0)]) /
                        problem.space.cells[cell].widths[axis];
        largest = std::max(largest, std::abs(divergence));
      }
      return largest;
    };
    check(distance(state.parts().density, problem.electrostatics.doping) > 0.8 * size,
          "a sweep alone is slow");
    const double before = largest_divergence();

    accelerator.correct(stage, sweep, given, state.unknowns, state);
    check_below(distance(state.parts().density, problem.electrostatics.doping), 0.02 * size,
                "the error left");
    check_below(largest_divergence(), 1e-6 * before, "each cell keeps its electrons");
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  for (const int reach : {1, 3, 4})
    check_sparse_system(reach);
  passed("sparse systems");
  check_order_of_poisson();
  check_capacitor_of_two_layers();
  passed("Poisson's equation");
  check_transfer();
  passed("transfer between meshes");
  check_accelerator({"Device/Mobility = 100"}, 0);
  check_accelerator({"Device/Scattering = phonons", "Device/Mobility = 100"}, 6);
  passed("the accelerator");
}
