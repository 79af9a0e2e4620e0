#include <boltzsweep/time_stepping/time_scheme.h>

#include <boltzsweep/base/exceptions.h>

namespace boltzsweep
{
  namespace
  {
    struct Scheme
    {
      const char *name;
      std::unique_ptr<TimeScheme> (*make)(ImplicitSolver &);
    };

    constexpr Scheme schemes[] = {
        {"Euler", make_euler},
        {"BDF2", make_bdf2},
        {"SDIRK2", make_sdirk2},
    };
  }

  std::vector<std::string> time_scheme_names()
  {
    std::vector<std::string> names;
    for (const Scheme &scheme : schemes)
      names.emplace_back(scheme.name);
    return names;
  }

  std::unique_ptr<TimeScheme> make_time_scheme(const std::string &name, ImplicitSolver &solver)
  {
    for (const Scheme &scheme : schemes)
      if (name == scheme.name)
        return scheme.make(solver);
    throw InputError("Time/Scheme", "there is none named " + name);
  }
}
