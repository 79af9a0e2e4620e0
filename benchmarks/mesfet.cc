// Whole solves of the silicon MESFET. Each includes the meshes of its error estimate.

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
                   "Contact 3/Barrier=0.9173", "Bias sweep/Voltages=1",  "Output/Write VTU=false",
                   "Mesh/Tolerance=0.01"};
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

  void time_mesfet_curve()
  {
    const Problem problem(diode("silicon"), diode_mesh(200));
    ScalarSweep scalar(problem, 1, problem.initial_state());
    const double baseline = best_seconds({[&] { scalar.solve(); }})[0];
    const Process point = solve_mesfet({}, 3);
    std::printf(
        "\nThe MESFET on the automatic %.0f×%.0f cells with %.0f along each momentum: %.4f A/cm "
        "± %.2f%%, %.0f sweeps, %.2f s, the time of %.0f baseline sweeps on 200×200 cells\n",
        point["x_cells"], point["y_cells"], point["v_cells"], point["current_drain"],
        100 * point["current_error"], point["final_mesh_sweeps"], point["solve_seconds"],
        point["solve_seconds"] / baseline);
    for (const std::string tolerance : {"0.01", "0.03"})
    {
      const auto solve = [&tolerance](const std::string &voltages, const int n_rounds)
      {
        return solve_mesfet({"Mesh/Tolerance=" + tolerance, "Bias sweep/Voltages=" + voltages},
                            n_rounds);
      };
      const Process curve = solve("0.1 : 0.1 : 1", 1);
      const double seconds = curve["solve_seconds"];
      std::printf("Its curve of %.0f points to %s, on %.0f×%.0f cells with %.0f along each "
                  "momentum: %.1f s, the time of %.1f single points at 1 V or %.1f at 0.1 V\n",
                  curve["steps"], tolerance.c_str(), curve["x_cells"], curve["y_cells"],
                  curve["v_cells"], seconds, seconds / solve("1", 2)["solve_seconds"],
                  seconds / solve("0.1", 2)["solve_seconds"]);
    }
  }
}
