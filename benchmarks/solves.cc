// Whole runs of the default solver on 200×200 cells, with their set-up, in baseline sweeps.

#include "../tests/diodes.h"
#include "baselines.h"
#include "tables.h"
#include "timing.h"

#include <cstdio>

namespace boltzsweep
{
  namespace
  {
    struct Timing
    {
      unsigned int sweeps;
      double seconds, baseline_sweeps;
    };

    Timing time_run(const Model &model, const Mesh &mesh, const TimeSettings &time)
    {
      const Problem problem(diode("silicon"), diode_mesh(200));
      ScalarSweep scalar(problem, 1, problem.initial_state());
      SolveReport report;
      const Vector seconds = best_seconds(
          {[&] { report = simulate(model, mesh, time).report; }, [&] { scalar.solve(); }});
      check(report.status == Status::converged, "the run converges");
      return {report.sweeps, seconds[0], seconds[0] / seconds[1]};
    }

    Timing time_landau_damping()
    {
      Model model;
      model.boundary = Boundary::periodic;
      model.collision_frequency = 0.;
      model.initial_distribution = Function(
          [](const double x, const double v, double)
          { return (1 + 0.001 * std::cos(0.5 * x)) * std::exp(-v * v / 2) / std::sqrt(2 * M_PI); },
          Function::Time::independent);
      return time_run(model, Mesh::uniform(0, 4 * M_PI, 200, 8, 200, Element::P1),
                      steps("Euler", 20, 200));
    }
  }

  void time_solves()
  {
    const auto paper = fewest_sweeps_of_paper(SOURCE_DIR "/tests/reference/paper_sweeps.csv");
    const Mesh mesh = diode_mesh(200, Element::P1);
    double logarithms = 0;
    std::puts(
        "\n| sweeps, ms, gain | 2 steps | 16 steps | 128 steps | steady |\n|---|---|---|---|---|");
    for (const char *name : {"single_0.2", "single_0.002", "silicon", "multiscale"})
    {
      std::printf("| %s |", name);
      for (const int n : {2, 16, 128})
      {
        const Timing timing = time_run(diode(name), mesh, steps("Euler", 0.5, n));
        const double gain = paper.at({name, n}) / timing.baseline_sweeps;
        logarithms += std::log(gain);
        std::printf(" %u, %.1f, %.0f× |", timing.sweeps, 1e3 * timing.seconds, gain);
      }
      const Timing steady = time_run(diode(name), mesh, steps("steady", 1, 1));
      std::printf(" %u, %.1f |\n", steady.sweeps, 1e3 * steady.seconds);
    }
    std::printf("\nGeometric mean of the gains: %.0f\n", std::exp(logarithms / 12));
    const Timing landau = time_landau_damping();
    std::printf("Landau damping: %u sweeps, %.1f ms, the time of %.0f baseline sweeps\n",
                landau.sweeps, 1e3 * landau.seconds, landau.baseline_sweeps);
  }
}
