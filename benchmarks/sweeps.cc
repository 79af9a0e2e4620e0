// One sweep of the silicon diode, beside the baseline and the machine's limits.

#include "../tests/diodes.h"
#include "baselines.h"
#include "tables.h"
#include "timing.h"

#include <boltzsweep/base/instruction_sets.h>
#include <boltzsweep/base/threads.h>
#include <boltzsweep/paper_family/assembled_transport.h>
#include <boltzsweep/paper_family/sweep.h>

#include <cstdio>
#include <cstring>

namespace boltzsweep
{
  namespace
  {
    constexpr double shift = 0.448;

    // Products and multiply-adds in a Q1 cell with constant ω (doc/kernel.md).
    constexpr std::size_t operations_in_a_cell = 66;

    struct Step
    {
      Step(const unsigned int n, const Element element)
          : problem(diode("silicon"), diode_mesh(n, element))
      {
      }

      void solve(Transport &transport)
      {
        transport.solve({shift, &state.f, shift}, state.unknowns, result, &f);
      }

      Problem problem;
      State state = simulate(problem.model(), problem.mesh(), steps("steady", 1, 1)).state;
      std::unique_ptr<Transport> sweep = make_sweep(problem);
      SweepResult result{problem.mesh()};
      Distribution f{problem.mesh()};
    };

    void time_mesh(const unsigned int n)
    {
      Step q1(n, Element::Q1);
      Step p1(n, Element::P1);
      ScalarSweep scalar(q1.problem, shift, q1.state);
      const Profile density = scalar.solve();
      q1.solve(*q1.sweep);
      for (unsigned int i = 0; i < n; ++i)
        check_close(density[i].mean, q1.result.density[0][i].mean + q1.result.density[1][i].mean,
                    1e-10, "the baseline solves the same equations");

      std::vector<std::string> names = {"scalar baseline, Q1"};
      std::vector<std::function<void()>> jobs = {[&] { scalar.solve(); }};
      const auto add = [&](Step &step, const std::string &set, const unsigned int n_threads)
      {
        names.push_back(set + (&step == &q1 ? ", Q1" : ", P1") +
                        (n_threads > 1 ? ", two threads" : ""));
        jobs.emplace_back(
            [&step, set, n_threads]
            {
              use_instruction_set(set);
              set_thread_limit(n_threads);
              step.solve(*step.sweep);
            });
      };
      const std::string best = instruction_sets().front();
      for (const std::string &set : instruction_sets())
        if (set == best || set == "AVX2")
          for (Step *step : {&q1, &p1})
            add(*step, set, 1);
      add(q1, best, 2);
      names.insert(names.end(), {"limit: copying f", "limit: arithmetic"});
      jobs.emplace_back(
          [&] { std::memcpy(q1.f.column(0), q1.state.f.column(0), q1.f.size() * sizeof(double)); });
      jobs.emplace_back([n] { multiply_and_add(operations_in_a_cell * n * n); });

      Vector seconds = best_seconds(jobs);
      set_thread_limit(1);
      if (n <= 200)
      {
        const auto assembled = make_assembled_transport(q1.problem);
        const Stopwatch watch;
        q1.solve(*assembled);
        seconds.push_back(watch.seconds());
        names.emplace_back("assembled and solved by Trilinos, Q1");
      }
      for (std::size_t k = 0; k < names.size(); ++k)
        std::printf("| %u | %s | %.2f | %.3g |\n", n, names[k].c_str(), 1e9 * seconds[k] / (n * n),
                    seconds[0] / seconds[k]);
    }
  }

  void time_sweeps()
  {
    std::puts("\n| cells a side | code | ns a cell | gain |\n|---|---|---|---|");
    for (const unsigned int n : {200, 1000})
      time_mesh(n);
  }
}
