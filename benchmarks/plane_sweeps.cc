// One steady sweep of the MESFET, beside its baseline, the sweeps of one dimension and the
// machine's limit.

#include "../tests/diodes.h"
#include "../tests/general_family/transistors.h"
#include "baselines.h"
#include "plane_baseline.h"
#include "tables.h"
#include "timing.h"

#include "base/huge_pages.h"
#include "general_family/transport/sweep.h"

#include <boltzsweep/base/instruction_sets.h>
#include <boltzsweep/base/threads.h>
#include <boltzsweep/paper_family/sweep.h>

#include <algorithm>
#include <cstdio>

namespace boltzsweep
{
  namespace
  {
    // Sums, products and multiply-adds in plane_kernel.cc, for a cell of 16 unknowns: 244 to solve
    // its two systems, and for each of its four points 19 to set up and 11 to sum. Phonons add 12,
    // 9 and 10 to those, but the last is 5 beyond the hats' last node. Divisions, blends and the
    // work for each row and line are not counted.
    double operations_in_a_cell(const general::Problem<2> &problem)
    {
      constexpr double with_relaxation = 244 + 4 * (19 + 11);
      if (problem.n_groups() == 0)
        return with_relaxation;
      const Vector &energies = problem.momenta.energies;
      const double beyond =
          double(std::count_if(energies.begin(), energies.end(),
                               [&](const double energy)
                               { return energy >= problem.lattice.group_energies.back(); })) /
          double(energies.size());
      return with_relaxation + 12 + 4 * (9 + 10 - 5 * beyond);
    }

    Vector equal_nodes(const double length, const unsigned int n)
    {
      Vector nodes;
      for (unsigned int k = 0; k <= n; ++k)
        nodes.push_back(length * k / n);
      return nodes;
    }

    // The electrons are those of the doping, in a field that takes every direction.
    template <int dim>
    struct SteadySweep
    {
      SteadySweep(Setup device, const std::array<Vector, dim> &nodes,
                  const general::MomentumResolution &resolution)
          : setup(std::move(device)),
            problem(setup, nodes, resolution)
      {
        Vector potential(problem.space.n_vertices());
        for (const auto &cell : problem.space.cells)
          for (unsigned int corner = 0; corner < cell.vertices.size(); ++corner)
            potential[cell.vertices[corner]] =
                10 * std::sin(17 * cell.corner(corner).x) * std::cos(23 * cell.corner(corner).y);
        given = problem.isotropic_unknowns({problem.electrostatics.doping, {}, potential, {}});
        move_to_huge_pages(given); // as in a solve
      }

      void solve() { sweep.solve({}, given, swept, state); }

      double n_unknowns() const { return double(problem.first_value(problem.n_cells(), 0, 0)); }

      Setup setup;
      general::Problem<dim> problem;
      general::Sweep<dim> sweep{problem};
      general::State state = problem.make_state();
      Vector given, swept;
    };

    void check_baseline(SteadySweep<2> &plane, general::ScalarPlaneSweep &scalar, Vector &swept)
    {
      plane.solve();
      scalar.solve(plane.given, swept);
      const auto ours = plane.problem.layout().parts(plane.swept);
      const auto compare = [&](const double *first, const double *end)
      {
        const auto expected = general::view(first, end - first);
        const auto values = general::view(swept.data() + (first - plane.swept.data()), end - first);
        check_below((values - expected).norm(), 1e-10 * expected.norm(),
                    "the baseline solves the same equations");
      };
      compare(ours.density, ours.excess);
      compare(ours.excess, ours.potential);
      compare(ours.traces, ours.outflow);
      compare(ours.outflow, plane.swept.data() + plane.swept.size());
    }

    void time_model(const bool has_phonons)
    {
      const std::string model = has_phonons ? "phonons" : "relaxation";
      const unsigned int n_y = has_phonons ? 16 : 32;
      SteadySweep<2> plane(
          setup_of(mesfet, {"Device/Scattering=" + model, "Output/Write VTU=false"}),
          {equal_nodes(0.6, 3 * n_y), equal_nodes(0.2, n_y)}, {8, has_phonons ? 6U : 0U, 30});
      general::ScalarPlaneSweep scalar(plane.problem);
      Vector swept;
      check_baseline(plane, scalar, swept);

      // Each model is compared with the sweep that serves it in one dimension.
      SteadySweep<1> with_phonons(make_setup(Configuration(assignments_of(
                                      {"Units=physical", "Device/Scattering=phonons"}))),
                                  {equal_nodes(0.6, 100)}, {16, 16, 30});
      const Problem line(diode("silicon"), diode_mesh(200, Element::Q1));
      const State state = simulate(line.model(), line.mesh(), steps("steady", 1, 1)).state;
      const std::unique_ptr<Transport> with_relaxation = make_sweep(line);
      SweepResult result(line.mesh());
      Distribution f(line.mesh());
      const auto sweep_line = [&]
      {
        has_phonons ? with_phonons.solve()
                    : with_relaxation->solve({0.448, &state.f, 0.448}, state.unknowns, result, &f);
      };
      const double n_on_line = has_phonons ? with_phonons.n_unknowns() : 4. * 200 * 200;

      const double n_cells = plane.n_unknowns() / 16;
      const auto n_operations = std::size_t(operations_in_a_cell(plane.problem) * n_cells);
      std::vector<std::function<void()>> jobs = {[&] { scalar.solve(plane.given, swept); },
                                                 [&] { multiply_and_add(n_operations); }};
      const std::vector<std::string> sets = instruction_sets();
      for (const std::string &set : sets)
        for (const bool is_plane : {true, false})
          jobs.emplace_back(
              [&, is_plane]
              {
                use_instruction_set(set);
                is_plane ? plane.solve() : sweep_line();
              });
      const Vector seconds = best_seconds(jobs);
      use_instruction_set(sets.front());

      const auto print = [&](const std::string &code, const double time)
      {
        std::printf("| %s | %s | %.1f | %.3g | %.0f%% |", model.c_str(), code.c_str(),
                    1e9 * time / n_cells, seconds[0] / time, 100 * seconds[1] / time);
      };
      print("scalar baseline", seconds[0]);
      std::puts(" |");
      for (std::size_t k = 0; k < sets.size(); ++k)
      {
        print(sets[k], seconds[2 + 2 * k]);
        std::printf(" %.2f |\n",
                    seconds[2 + 2 * k] / plane.n_unknowns() / (seconds[3 + 2 * k] / n_on_line));
      }
      print("limit: arithmetic", seconds[1]);
      std::puts(" |");
    }
  }

  void time_plane_sweeps()
  {
    set_thread_limit(1);
    std::puts(
        "\n| model | code | ns a cell | gain | share of the limit | time an unknown, against 1D |\n"
        "|---|---|---|---|---|---|");
    for (const bool has_phonons : {false, true})
      time_model(has_phonons);
  }
}
