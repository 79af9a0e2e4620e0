// The program as users run it: start-up, output, growth with the mesh, and memory.

#include "child_process.h"
#include "tables.h"

#include <algorithm>
#include <cstdio>

namespace boltzsweep
{
  namespace
  {
    void time_start_up()
    {
      double version = 1e9;
      double diode = 1e9;
      for (int round = 0; round < 10; ++round)
      {
        version = std::min(version, run_child({"--version"}).seconds);
        diode = std::min(diode, run_example("silicon_diode").seconds);
      }
      std::printf("--version: %.2f s; the silicon diode with all output: %.2f s, %.2f times that\n",
                  version, diode, diode / version);
    }

    void time_iv_curves()
    {
      for (const bool is_fixed : {true, false})
      {
        std::vector<std::string> keys = {"Output/Write VTU=false", "Output/Drift-diffusion=false"};
        if (is_fixed)
          keys.insert(keys.end(), {"Mesh/X cells=200", "Mesh/V cells=200"});
        const Process process = run_example("devices/silicon_iv", keys);
        std::printf("The silicon curve on %.0f×%.0f cells (%s): %.0f points, %.1f sweeps a point, "
                    "%.0f ms\n",
                    process["x_cells"], process["v_cells"], is_fixed ? "fixed" : "automatic",
                    process["steps"], process["sweeps"] / process["steps"],
                    1e3 * process["solve_seconds"]);
      }
    }

    void time_phonons()
    {
      double point = 1e9;
      double curve = 1e9;
      std::vector<std::string> keys = {"Output/Write VTU=false", "Output/Drift-diffusion=false",
                                       ""};
      for (int round = 0; round < 5; ++round)
      {
        keys.back() = "Bias sweep/Voltages=1";
        point = std::min(point, run_example("devices/phonon_diode", keys)["solve_seconds"]);
        keys.back() = "Bias sweep/Voltages=0 : 0.05 : 1";
        curve = std::min(curve, run_example("devices/phonon_diode", keys)["solve_seconds"]);
      }
      std::printf("The diode with phonons: %.0f ms at 1 V; 21 points take %.1f times that\n",
                  1e3 * point, curve / point);
    }

    void time_growth()
    {
      std::puts("\n| cells a side | sweeps | ns a cell and sweep | gain of two threads | memory, "
                "MB |\n|---|---|---|---|---|");
      for (const int n : {200, 500, 1000, 2000, 4000})
      {
        const std::vector<std::string> keys = {
            "Mesh/X cells=" + std::to_string(n), "Mesh/V cells=" + std::to_string(n),
            "Time/Scheme=BDF2", "Time/Estimate error=false", "Output/Write VTU=false"};
        Process process = {};
        double one = 1e9;
        double two = 1e9;
        for (int round = 0; round < (n <= 1000 ? 5 : 1); ++round)
        {
          one = std::min(one, run_example("silicon_diode", keys)["solve_seconds"]);
          process = run_example("silicon_diode", keys, 2);
          two = std::min(two, process["solve_seconds"]);
        }
        const double cells = double(n) * n;
        std::printf("| %d | %.0f | %.1f | %.2f | %.0f |\n", n, process["sweeps"],
                    1e9 * one / (cells * process["sweeps"]), one / two, process.megabytes);
      }
    }
  }

  void time_processes()
  {
    time_start_up();
    time_iv_curves();
    time_phonons();
    time_growth();
  }
}
