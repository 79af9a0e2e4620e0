// Times the sweep against a plain scalar one, and counts the default solver's sweeps.

#include "../tests/diodes.h"
#include "scalar_sweep.h"

#include <boltzsweep/base/instruction_sets.h>
#include <boltzsweep/base/runtime.h>
#include <boltzsweep/base/stopwatch.h>
#include <boltzsweep/base/threads.h>
#include <boltzsweep/transport/sweep.h>

#include <cstdio>

using namespace boltzsweep;

namespace
{
  // The best of many calls, since other processes only ever add time.
  template <typename Work>
  double seconds_of(const Work &work)
  {
    double best = 1e9;
    for (const Stopwatch total; total.seconds() < 0.3;)
    {
      const Stopwatch watch;
      work();
      best = std::min(best, watch.seconds());
    }
    return best;
  }

  // Returns the baseline's time for Q1, which P1 is then compared with.
  double time_sweeps(const unsigned int n, const Element element, double baseline)
  {
    const Problem problem(diode("silicon"), diode_mesh(n, element));
    const Mesh &mesh = problem.mesh();
    const State state = simulate(problem.model(), mesh, steps("steady", 1, 1)).state;
    const StepTerms terms = {0.448, &state.f, 0.448};
    const auto sweep = make_sweep(problem);
    SweepResult result(mesh);
    Distribution f(mesh);
    const double nanoseconds = 1e9 / mesh.n_cells();

    if (element == Element::Q1)
    {
      Vector old;
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int j = 0; j < n; ++j)
        {
          const auto [level, tilt] = state.f.cell(i, j);
          old.insert(old.end(), {level.mean, level.slope, tilt.mean, tilt.slope});
        }
      Vector swept(old.size());
      Profile density;
      baseline = seconds_of(
          [&] { density = scalar_sweep(problem, terms.shift, state.unknowns, old, swept); });
      sweep->solve(terms, state.unknowns, result, nullptr);
      for (unsigned int i = 0; i < n; ++i)
        check_close(density[i].mean, result.density[0][i].mean + result.density[1][i].mean, 1e-10,
                    "the baseline solves the same equations");
      std::printf("| %u | Q1 | scalar baseline | 1 | | %.1f | 1 |\n", n, baseline * nanoseconds);
    }

    const auto report = [&](const std::string &name, const unsigned int n_threads)
    {
      use_instruction_set(name);
      set_thread_limit(n_threads);
      const double lean = seconds_of([&] { sweep->solve(terms, state.unknowns, result, nullptr); });
      const double storing = seconds_of([&] { sweep->solve(terms, state.unknowns, result, &f); });
      std::printf("| %u | %s | %s | %u | %.2f | %.2f | %.1f |\n", n,
                  element == Element::Q1 ? "Q1" : "P1", name.c_str(), n_threads, lean * nanoseconds,
                  storing * nanoseconds, baseline / storing);
    };
    for (const std::string &name : instruction_sets())
      if (name == instruction_sets().front() || name == "AVX2")
        report(name, 1);
    if (n >= 1000)
      report(instruction_sets().front(), 2);
    use_instruction_set(instruction_sets().front());
    set_thread_limit(1);
    return baseline;
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  std::puts("| cells a side | element | code | threads | ns a cell | storing f | gain, storing f "
            "|\n|---|---|---|---|---|---|---|");
  for (const unsigned int n : {200, 1000})
    time_sweeps(n, Element::P1, time_sweeps(n, Element::Q1, 0));

  std::puts("\n| sweeps (ms) | 2 steps | 16 steps | 256 steps | steady |\n|---|---|---|---|---|");
  for (const char *name : {"single_0.2", "single_0.002", "silicon", "multiscale"})
  {
    std::printf("| %s |", name);
    for (const TimeSettings &time : {steps("Euler", 0.5, 2), steps("Euler", 0.5, 16),
                                     steps("Euler", 0.5, 256), steps("steady", 1, 1)})
    {
      unsigned int sweeps = 0;
      const double seconds = seconds_of(
          [&]
          { sweeps = simulate(diode(name), diode_mesh(200, Element::P1), time).report.sweeps; });
      std::printf(" %u (%.1f) |", sweeps, 1e3 * seconds);
    }
    std::puts("");
  }
}
