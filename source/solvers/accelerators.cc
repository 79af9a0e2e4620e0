#include <boltzsweep/solvers/accelerators.h>

#include <boltzsweep/base/exceptions.h>

namespace boltzsweep
{
  namespace
  {
    struct Accelerator
    {
      const char *name;
      std::unique_ptr<Corrector> (*make)(const Problem &, const SolverSettings &);
    };

    constexpr Accelerator accelerators[] = {
        {"moments", make_moment_corrector},
        {"DDSA", make_ddsa_corrector},
        {"none", nullptr},
    };
  }

  std::vector<std::string> accelerator_names()
  {
    std::vector<std::string> names;
    for (const Accelerator &accelerator : accelerators)
      names.emplace_back(accelerator.name);
    return names;
  }

  std::unique_ptr<Corrector> make_corrector(const Problem &problem, const SolverSettings &settings)
  {
    for (const auto &[name, make] : accelerators)
      if (settings.accelerator == name)
        return make != nullptr ? make(problem, settings) : nullptr;
    throw InputError("Solver/Accelerator", "there is none named " + settings.accelerator);
  }
}
