// Whole solves of the example transistors. Each includes the meshes of its error estimate.

#include "../tests/diodes.h"
#include "baselines.h"
#include "child_process.h"
#include "tables.h"
#include "timing.h"

#include <cstdio>

namespace boltzsweep
{
  namespace
  {
    using Keys = std::vector<std::string>;

    // The fastest of some runs, with the drain at 1 V unless `more` says otherwise.
    Process solve_mesfet(const Keys &more, const int n_rounds, const int n_threads = 1,
                         const int n_ranks = 1)
    {
      Keys keys = {"Phonons/Impurities=false", "Contact 1/Type=thermal", "Contact 2/Type=thermal",
                   "Contact 3/Barrier=0.9173", "Bias sweep/Voltages=1",  "Output/Write VTU=false"};
      keys.insert(keys.end(), more.begin(), more.end());
      Process best = run_example("devices/mesfet", keys, n_threads, n_ranks);
      for (int round = 1; round < n_rounds; ++round)
        if (const Process next = run_example("devices/mesfet", keys, n_threads, n_ranks);
            next["solve_seconds"] < best["solve_seconds"])
          best = next;
      return best;
    }

    Keys equal_cells(const int n_y, const int n_v)
    {
      return {"Mesh/X cells=" + std::to_string(3 * n_y), "Mesh/Y cells=" + std::to_string(n_y),
              "Mesh/V cells=" + std::to_string(n_v), "Mesh/Relative width=1"};
    }

    double baseline_seconds()
    {
      const Problem problem(diode("silicon"), diode_mesh(200));
      ScalarSweep scalar(problem, 1, problem.initial_state());
      return best_seconds({[&] { scalar.solve(); }})[0];
    }

    double n_cells(const Process &run)
    {
      return run["x_cells"] * run["y_cells"];
    }

    double percent_in_sweeps(const Process &run)
    {
      return 100 * run["sweep_seconds"] / run["solve_seconds"];
    }
  }

  void time_mesfet_meshes()
  {
    const double idle = run_child({"--version"}).megabytes;
    std::printf("\nMemory beyond the %.0f MB of --version, and time, for each cell are relative to "
                "the first row.\n",
                idle);
    std::puts("\n| cells | A/cm | sweeps | seconds | in sweeps | memory, MB | time a cell | memory "
              "a cell |\n"
              "|---|---|---|---|---|---|---|---|");
    std::vector<Process> runs;
    for (const int n_y : {16, 32, 64})
    {
      const Process &run = runs.emplace_back(solve_mesfet(equal_cells(n_y, 16), n_y == 16 ? 3 : 1));
      const double growth = n_cells(run) / n_cells(runs[0]);
      std::printf("| %d×%d | %.4f | %.0f | %.1f | %.0f%% | %.0f | %.2f | %.2f |\n", 3 * n_y, n_y,
                  run["current_drain"], run["final_mesh_sweeps"], run["solve_seconds"],
                  percent_in_sweeps(run), run.megabytes,
                  run["solve_seconds"] / (growth * runs[0]["solve_seconds"]),
                  (run.megabytes - idle) / (growth * (runs[0].megabytes - idle)));
    }
  }

  void time_large_mesfet()
  {
    constexpr int n_v = 24;
    constexpr int n_slices = 8; // which the program takes for so many cells
    const Process run = solve_mesfet(equal_cells(64, n_v), 1);
    const double megabytes_of_f = 16e-6 * sizeof(double) * n_cells(run) * n_v * n_v * n_slices;
    std::printf(
        "\n192×64 cells with %d×%d momentum cells and %d slices: %.4f A/cm, %.0f sweeps, %.0f s, "
        "%.0f%% in sweeps, %.0f MB, which is %.2f times what f would take\n",
        n_v, n_v, n_slices, run["current_drain"], run["final_mesh_sweeps"], run["solve_seconds"],
        percent_in_sweeps(run), run.megabytes, run.megabytes / megabytes_of_f);
  }

  void time_parallel_mesfet()
  {
    std::puts("\n| 96×32 cells | A/cm | sweeps | seconds | gain | memory of the largest rank, MB | "
              "share |\n"
              "|---|---|---|---|---|---|---|");
    const Keys keys = equal_cells(32, 16);
    const Process alone = solve_mesfet(keys, 2);
    const auto print = [&alone](const char *name, const Process &run)
    {
      std::printf("| %s | %.6f | %.0f | %.1f | %.2f | %.0f | %.0f%% |\n", name,
                  run["current_drain"], run["final_mesh_sweeps"], run["solve_seconds"],
                  alone["solve_seconds"] / run["solve_seconds"], run.megabytes,
                  100 * run.megabytes / alone.megabytes);
    };
    print("one thread", alone);
    print("two threads", solve_mesfet(keys, 2, /*n_threads=*/2));
    print("two ranks", solve_mesfet(keys, 2, /*n_threads=*/1, /*n_ranks=*/2));
  }

  void time_baseline()
  {
    std::printf("%.4g s for a sweep of the 1D baseline on 200×200 cells\n", baseline_seconds());
  }

  // The program runs before the baseline, whose memory would count as the children's.
  void time_curves()
  {
    const auto solve = [](const std::string &name, Keys keys)
    {
      keys.emplace_back("Output/Write VTU=false");
      return run_example("devices/" + name, keys);
    };
    const std::pair<const char *, Process> runs[] = {
        {"MESFET, one point", solve_mesfet({}, 3)},
        {"MESFET, 0.1 to 1 V", solve_mesfet({"Bias sweep/Voltages=0.1 : 0.1 : 1"}, 2)},
        {"mosfet.prm, −0.2 to 0.8 V", solve("mosfet", {"Bias sweep/Voltages=-0.2 : 0.1 : 0.8"})},
        {"film_transistor.prm", solve("film_transistor", {})}};
    const double baseline = baseline_seconds();
    std::puts("\n| curve | points | seconds | baseline sweeps | memory, MB | largest estimate |\n"
              "|---|---|---|---|---|---|");
    for (const auto &[name, run] : runs)
      std::printf("| %s | %.0f | %.1f | %.0f | %.0f | %.2f%% |\n", name, run["steps"],
                  run["solve_seconds"], run["solve_seconds"] / baseline, run.megabytes,
                  100 * run["current_error"]);
  }
}
