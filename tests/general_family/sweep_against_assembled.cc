// In one and two dimensions, the sweep solves the equations that deal.II assembles, on random
// meshes and data and with every instruction set.

#include "assembled_equation.h"
#include "random_numbers.h"
#include "transistors.h"

#include <boltzsweep/base/instruction_sets.h>
#include <boltzsweep/base/runtime.h>

using namespace boltzsweep;
using general::view;

namespace
{
  void check_equal(const double *values, const double *expected, const std::size_t size,
                   const std::string &what)
  {
    double scale = 0;
    for (std::size_t k = 0; k < size; ++k)
      scale = std::max(scale, std::abs(expected[k]));
    for (std::size_t k = 0; k < size; ++k)
      check_below(std::abs(values[k] - expected[k]), 1e-11 * scale, what);
  }

  // The unit square or interval, in cells whose widths differ by up to a hundred times.
  template <int dim>
  std::array<Vector, dim> random_nodes(const std::array<unsigned int, dim> &n_cells)
  {
    std::array<Vector, dim> nodes;
    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      nodes[axis] = {0};
      for (unsigned int k = 0; k < n_cells[axis]; ++k)
        nodes[axis].push_back(nodes[axis].back() + log_uniform(1, 100));
      view(nodes[axis].data(), nodes[axis].size()) /= double(nodes[axis].back());
    }
    return nodes;
  }

  template <int dim>
  std::size_t n_outflow(const general::Problem<dim> &problem)
  {
    return problem.first_on_face(problem.space.wall_faces.size(), 0, 0, 0);
  }

  // Half of the vertices have no potential, so that some cells have no field.
  template <int dim>
  Vector random_unknowns(const general::Problem<dim> &problem)
  {
    Vector unknowns(problem.layout().size());
    const general::Parts<double> given = problem.layout().parts(unknowns);
    randomise(given.density, problem.n_places(), -0.1, 2);
    randomise(given.excess, problem.n_places() * problem.n_groups(), -0.1, 0.1);
    randomise(given.response, problem.space.contact_faces.size(), -1, 1);
    randomise(given.traces, problem.first_trace(problem.n_places(), 0, 0), -0.5, 1);
    randomise(given.outflow, n_outflow(problem), -0.5, 1);
    for (std::size_t k = 0; k < problem.space.n_vertices(); ++k)
      if (generator() % 2 == 0)
        given.potential[k] = (generator() % 2 == 0 ? 1 : -1) * log_uniform(1e-3, 30);
    return unknowns;
  }

  // The results of one sweep.
  template <int dim>
  struct Swept
  {
    Swept(const general::Problem<dim> &problem, const general::Stage &stage, const Vector &given,
          const bool keeps_f)
        : state(problem.make_state()),
          means(problem.first_value(problem.n_cells(), 0, 0) / problem.n_corners)
    {
      const std::size_t n_points = problem.momenta.size();
      state.f.assign(keeps_f ? means.size() * problem.n_corners : 0, 0);
      general::Sweep<dim>(problem).solve(
          stage, given, state.unknowns, state,
          [&](const general::Means &shown)
          {
            for (std::size_t lane = 0; lane < n_lanes; ++lane)
              for (std::size_t k = 0; k < n_points && shown.cells[lane] != shown.no_cell; ++k)
                means[problem.first_value(shown.cells[lane], shown.quadrant, 0) /
                          problem.n_corners +
                      k] += shown.values[k * n_lanes + lane];
          });
    }

    general::State state;
    Vector means; // by cell, quadrant and momentum point
  };

  template <int dim>
  Vector means_of(const general::Problem<dim> &problem, const Vector &f)
  {
    const std::size_t n_points = problem.momenta.size();
    Vector means(f.size() / problem.n_corners);
    for (std::size_t k = 0; k < f.size(); ++k)
      means[k / (n_points * problem.n_corners) * n_points + k % n_points] +=
          f[k] / problem.n_corners;
    return means;
  }

  template <int dim>
  void compare(const general::Problem<dim> &problem, const general::Stage &stage)
  {
    const Vector given = random_unknowns(problem);
    const AssembledEquation<dim> equation(problem, stage, given);
    const Vector f = Swept<dim>(problem, stage, given, true).state.f;
    check_below(equation.residual(f), 1e-11, "the residual");
    const general::State expected = equation.results(f);
    const general::Parts<const double> wanted = expected.parts();
    const Vector means = means_of(problem, f);

    for (const std::string &name : instruction_sets())
      for (const bool keeps_f : {true, dim == 1})
      {
        use_instruction_set(name);
        check(current_instruction_set() == name, "the instruction set is in use");
        const Swept<dim> swept(problem, stage, given, keeps_f);
        const general::Parts<const double> parts = swept.state.parts();
        check_equal(swept.state.f.data(), f.data(), keeps_f ? f.size() : 0, name + ": f");
        check_equal(swept.means.data(), means.data(), means.size(), name + ": means");
        check_equal(parts.density, wanted.density, problem.n_places(), name + ": density");
        check_equal(parts.excess, wanted.excess, problem.n_places() * problem.n_groups(),
                    name + ": excess");
        check_equal(parts.traces, wanted.traces, problem.first_trace(problem.n_places(), 0, 0),
                    name + ": traces");
        check_equal(parts.outflow, wanted.outflow, n_outflow(problem), name + ": outflow");
        check_equal(swept.state.fluxes.data(), expected.fluxes.data(), expected.fluxes.size(),
                    name + ": fluxes");
        check_below(std::abs(swept.state.loss_flux - expected.loss_flux),
                    1e-11 * (1 + std::abs(expected.loss_flux)), name + ": loss");
      }
  }

  // A steady state, a time step, and in two dimensions also a source and a given inflow.
  template <int dim>
  void compare(const Setup &setup, const std::array<unsigned int, dim> &n_cells,
               const unsigned int n_momentum_cells, const unsigned int n_slices)
  {
    const general::Problem<dim> problem(
        setup, random_nodes<dim>(n_cells),
        {n_momentum_cells, n_slices, uniform(15, 25), setup.is_device});
    Vector history(problem.first_value(problem.n_cells(), 0, 0));
    Vector source = history;
    Vector inflow(problem.first_on_face(problem.space.contact_faces.size(), 0, 0, 0));
    for (Vector *values : {&history, &source, &inflow})
      randomise(values->data(), values->size(), -1, 2);
    compare(problem, {});
    compare(problem, {log_uniform(0.1, 1e3), &history});
    if (!setup.is_device)
    {
      compare(problem, {0, nullptr, &source, &inflow});
      compare(problem, {log_uniform(0.1, 1e3), &history, &source, &inflow});
    }
  }

  // This is what the fitted source is for. The density changes up to 3,000 times across a cell.
  template <int dim>
  void check_equilibrium_is_exact(const Setup &setup, const std::array<unsigned int, dim> &n_cells)
  {
    general::Problem<dim> problem(setup, random_nodes<dim>(n_cells),
                                  {6, setup.scattering ? 6U : 0U, 20});
    general::Outline outline = {{}, {}, Vector(problem.space.n_vertices()), {}};
    randomise(outline.potential.data(), outline.potential.size(), -4, 4);
    for (const auto &cell : problem.space.cells)
      for (const unsigned int vertex : cell.vertices)
        outline.density.push_back(std::exp(outline.potential[vertex]));
    for (std::size_t face = 0; face < problem.space.contact_faces.size(); ++face)
      for (unsigned int k = 0; k < problem.n_pairs; ++k)
      {
        const auto &[cell, axis, side, contact] = problem.space.contact_faces[face];
        problem.boundaries.contact_densities[face][k] =
            outline.density[problem.n_corners * cell + general::with_bit(k, axis, side)];
      }
    const Swept<dim> swept(problem, {}, problem.isotropic_unknowns(outline), true);
    const Vector expected = problem.maxwellians(outline.density.data());
    check_equal(swept.state.f.data(), expected.data(), expected.size(), "equilibrium");
  }

  // What flies out of the cells must be what the collisions and the traces have given up. The
  // momenta end so early that many electrons pass the largest.
  template <int dim>
  void check_lost_electrons_come_back(const Setup &setup,
                                      const std::array<unsigned int, dim> &n_cells)
  {
    const general::Problem<dim> problem(setup, random_nodes<dim>(n_cells), {4, 4, 8});
    Vector unknowns = random_unknowns(problem);
    randomise(problem.layout().parts(unknowns).potential, problem.space.n_vertices(), -20, 20);
    problem.set_sums(unknowns);
    general::State swept = Swept<dim>(problem, {}, unknowns, true).state;
    problem.set_sums(swept.unknowns);
    const auto given = problem.layout().parts(std::as_const(unknowns));
    const auto rates_times = [&](const std::size_t cell, const double *f)
    {
      const std::size_t n = problem.momenta.size();
      return view(problem.momenta.weights.data(), n)
          .cwiseProduct(view(problem.collisions(cell).rates().data(), n))
          .dot(view(f, n));
    };

    double missing = 0;
    Vector gain(problem.momenta.size());
    for (std::size_t place = 0; place < problem.n_places(); ++place)
    {
      const std::size_t cell = place / problem.n_corners;
      const auto &geometry = problem.space.cells[cell];
      problem.collisions(cell).emit(given.density[place], given.excess + place * problem.n_groups(),
                                    gain.data());
      double change =
          -double(problem.n_quadrants) *
          view(problem.momenta.weights.data(), gain.size()).dot(view(gain.data(), gain.size()));
      for (unsigned int q = 0; q < problem.n_quadrants; ++q)
        change +=
            rates_times(cell, &swept.f[problem.first_value(cell, q, place % problem.n_corners)]);
      for (unsigned int axis = 0; axis < dim; ++axis)
      {
        for (std::size_t k = (place * dim + axis) * problem.n_pairs, end = k + problem.n_pairs;
             k < end; ++k)
          change += std::abs(problem.field(given.potential, cell, axis)) *
                    (swept.parts().trace_sums[k] - given.trace_sums[k]);
        change += (swept.fluxes[problem.face_index(cell, axis, 1)] -
                   swept.fluxes[problem.face_index(cell, axis, 0)]) /
                  geometry.widths[axis];
      }
      missing += geometry.volume / problem.n_corners * change;
    }
    check_below(std::abs(missing), 1e-9 * std::abs(swept.loss_flux), "the balance of electrons");
  }

  // The mobility differs from cell to cell, and the doping from contact to contact.
  Setup diode_with(const std::string &scattering)
  {
    return make_setup(Configuration(
        assignments_of({"Units=physical", "Device/Length=1", "Device/Doping=1e15*(1 + 3*x)",
                        "Device/Mobility=700 + 600*sin(40*x)", "Contact 1/Type=ohmic",
                        "Device/Scattering=" + scattering})));
  }

  // Each side is in part a contact and in part a mirror.
  Setup square_with(const std::string &scattering, const std::string &oxide = "0")
  {
    return setup_of(
        {"Units=physical", "Device/Length=1", "Device/Height=1", "Device/Doping=1e15*(1 + 3*x + y)",
         "Device/Mobility=700 + 600*sin(40*x + 23*y)", "Contact 1/Type=ohmic", "Contact 1/To=0.6",
         "Contact 2/From=0.55", "Contact 3/Side=bottom", "Contact 3/From=0.3", "Contact 3/To=0.9",
         "Contact 4/Side=top", "Contact 4/From=0.1", "Contact 4/To=0.45",
         "Device/Scattering=" + scattering, "Oxide/Top thickness=" + oxide});
  }

  // The sweep takes eight rows at once. In these, a band holds a part of a quadrant or several,
  // with fewer and with more columns than rows.
  const std::array<unsigned int, 2> shapes[] = {{1, 1}, {1, 10}, {5, 1}, {3, 19},
                                                {8, 8}, {11, 9}, {7, 16}};
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  for (const unsigned int n : {1, 2, 3, 4, 5, 11})
    compare<1>(diode_with("relaxation"), {n}, 6 + n % 3, 0);
  passed("relaxation on a line");

  // These numbers of slices leave every kind of remainder after the whole vectors.
  for (const unsigned int n_slices : {6, 8, 12, 14, 18})
    compare<1>(diode_with("phonons"), {2 + n_slices % 5}, 6 + n_slices % 3, n_slices);
  passed("phonons on a line");

  for (const auto &shape : shapes)
    compare<2>(square_with("relaxation"), shape, 1 + shape[0] % 3, 0);
  passed("relaxation in a plane");

  for (const auto &shape : {shapes[0], shapes[3], shapes[5]})
    compare<2>(square_with("phonons"), shape, shape[0] == 3 ? 6 : 4, 4);
  passed("phonons in a plane");

  for (const auto &shape : {shapes[0], shapes[3]})
  {
    compare<2>(square_with("relaxation", /*oxide=*/"0.1"), shape, 3, 0);
    compare<2>(square_with("phonons", /*oxide=*/"0.1"), shape, 4, 3);
  }
  passed("lines that are balanced one by one");

  // There are no collisions in a part of the square.
  for (const char *x_type : {"contacts", "periodic"})
    for (const char *y_type : {"mirror", "periodic"})
      for (const auto &shape : {shapes[0], shapes[3], shapes[5]})
        compare<2>(setup_of({"Mesh/X max=1", "Model/Collision frequency=max(0, sin(9*x + 5*y))",
                             std::string("Boundary/Type=") + x_type,
                             std::string("Boundary/Y type=") + y_type}),
                   shape, 2, 0);
  passed("periodic sides, sources and inflow");

  for (const char *scattering : {"relaxation", "phonons"})
  {
    check_equilibrium_is_exact<1>(diode_with(scattering), {7});
    for (const char *oxide : {"0", "0.1"})
      check_equilibrium_is_exact<2>(square_with(scattering, oxide), {4, 9});
  }
  passed("equilibrium across steep cells");

  check_lost_electrons_come_back<1>(diode_with("phonons"), {5});
  for (const char *oxide : {"0", "0.1"})
    check_lost_electrons_come_back<2>(square_with("phonons", oxide), {3, 4});
  passed("lost electrons come back");
}
