// A run that is saved and restored through an Archive goes on bit for bit.

#include "../diodes.h"

#include <boltzsweep/base/runtime.h>

#include <map>

using namespace boltzsweep;

namespace
{
  struct MemoryArchive : Archive
  {
    void exchange(const std::string &name, double *values, const std::size_t size) override
    {
      if (restores)
        std::copy_n(arrays.at(name).begin(), size, values);
      else
        arrays[name].assign(values, values + size);
    }

    void exchange(const std::string &name, Vector &values) override
    {
      if (restores)
        values.resize(arrays.at(name).size());
      exchange(name, values.data(), values.size());
    }

    bool restores = false;
    std::map<std::string, Vector> arrays;
  };

  struct Run
  {
    explicit Run(const TimeSettings &time) : integrator(solver, time) {}

    void advance(const int n_steps)
    {
      for (int k = 0; k < n_steps; ++k)
        check(integrator.advance(state, 1).report.status == Status::converged,
              "the step converges");
    }

    void serialize(Archive &archive)
    {
      state.serialize(archive, "state");
      solver.serialize(archive);
      integrator.serialize(archive, state.time);
    }

    Problem problem{diode("silicon"), diode_mesh(40)};
    ImplicitSolver solver{problem, {}};
    TimeIntegrator integrator;
    State state = problem.initial_state();
  };
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  for (const char *scheme : {"BDF2", "SDIRK2"})
  {
    for (const std::optional<double> tolerance : {std::optional<double>(), std::optional(1e-3)})
    {
      TimeSettings time = steps(scheme, 0.5, 100);
      time.tolerance = tolerance;
      Run first(time);
      Run second(time);
      MemoryArchive archive;
      first.advance(12);
      first.serialize(archive);
      archive.restores = true;
      second.serialize(archive);
      first.advance(12);
      second.advance(12);
      const Distribution &f = first.state.f;
      check(std::equal(f.column(0), f.column(0) + f.size(), second.state.f.column(0)),
            "the same bits");
    }
    passed(scheme);
  }
}
