#include "driver/runs/make_setup.h"

#include "driver/runs/device_setup.h"
#include "driver/runs/plane_setup.h"
#include "general_family/general_family.h"
#include "paper_family/paper_family.h"

#include <boltzsweep/base/numbers.h>

namespace boltzsweep
{
  namespace
  {
    std::optional<Function> exact_solution(const std::string &key, const Expression &formula)
    {
      if (formula.empty())
        return std::nullopt;
      return checked_function(key, formula, Sign::any);
    }
  }

  Setup make_setup(const Configuration &configuration, const Communicator &ranks)
  {
    if (ranks.size() > 1 && !configuration.is_plane())
      throw InputError("Dimension", "several processes can share a run only in two dimensions");
    Setup setup;
    setup.ranks = ranks;
    setup.mesh = configuration.mesh;
    setup.time = configuration.time.resolved();
    setup.solver = configuration.solver;
    setup.output = configuration.output;
    setup.voltages = configuration.voltages;
    setup.exact_distribution =
        exact_solution("Exact solution/Distribution", configuration.exact_distribution);
    setup.exact_field = exact_solution("Exact solution/Field", configuration.exact_field);
    if (configuration.is_physical())
      set_up_device(configuration, setup);
    else
    {
      setup.model = configuration.model.model();
      if (configuration.is_plane())
        set_up_scaled_plane(configuration, setup);
    }

    if (configuration.time.is_automatic())
      setup.chosen_values = {
          {"Time/Scheme", setup.time.scheme},
          {"Time/Tolerance", setup.time.tolerance ? exact_text(*setup.time.tolerance) : ""}};
    if (setup.output.directory.empty())
      throw InputError("Output/Directory", "a name is needed");
    return setup;
  }

  std::unique_ptr<Family> family_for(const Setup &setup)
  {
    return setup.beyond_paper.empty() && setup.fixed_charges.empty() ? make_paper_family(setup)
                                                                     : make_general_family(setup);
  }
}
