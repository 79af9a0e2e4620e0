#include <boltzsweep/paper_family/accelerators.h>

#include "base/registry.h"

#include <boltzsweep/base/exceptions.h>

namespace boltzsweep
{
  namespace
  {
    Registry<CorrectorFactory> &accelerators()
    {
      static Registry<CorrectorFactory> all = {
          {"moments", make_moment_corrector}, {"DDSA", make_ddsa_corrector}, {"none", nullptr}};
      return all;
    }
  }

  void register_accelerator(const std::string &name, CorrectorFactory factory)
  {
    accelerators().add(name, std::move(factory));
  }

  std::vector<std::string> accelerator_names()
  {
    return accelerators().names();
  }

  std::unique_ptr<Corrector> make_corrector(const Problem &problem, const SolverSettings &settings)
  {
    const CorrectorFactory *make = accelerators().find(settings.accelerator);
    if (make == nullptr)
      throw InputError("Solver/Accelerator", "there is none named " + settings.accelerator);
    return *make ? (*make)(problem, settings) : nullptr;
  }
}
