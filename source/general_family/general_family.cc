#include "general_family/general_family.h"

#include "algorithms/scheme_names.h"
#include "base/machine.h"
#include "meshing/memory_limit.h"

#include <boltzsweep/base/memory.h>
#include <boltzsweep/base/numbers.h>

namespace boltzsweep
{
  namespace
  {
    void refuse_papers_methods(const Setup &setup)
    {
      const SolverSettings &solver = setup.solver;
      const bool is_own_scheme = !setup.is_steady() && !is_built_in_scheme(setup.time.scheme);
      const bool is_other_accelerator = solver.accelerator != SolverSettings().accelerator;
      const bool has_papers_accelerators =
          setup.plane && !setup.is_device &&
          (solver.accelerator == "none" || solver.accelerator == "DDSA");
      for (const auto &[key, is_asked_for] :
           {std::pair{"Solver/Formulation", solver.formulation != Formulation::NLS},
            {"Solver/Accelerator", is_other_accelerator && !has_papers_accelerators},
            {"Solver/Transport", solver.transport != TransportMethod::sweep},
            {"Mesh/Element", setup.mesh.element != Element::Q1},
            {"Time/Scheme", is_own_scheme},
            {"Output/Write weighted norms", setup.output.writes_weighted_norms}})
        if (is_asked_for)
          throw InputError(key, "this choice is only for the paper's model, and " +
                                    setup.beyond_paper + " goes beyond that");
    }

  }

  // In two dimensions all ranks are at work. The least share counts, so that all decide alike.
  double general::memory_for(const Setup &setup)
  {
    return setup.plane ? -setup.ranks.max(-share_of_memory()) : usable_memory();
  }

  void general::check_memory(const Setup &setup, const double bytes, const Grid &grid)
  {
    std::vector<CellCount> cells = {{"X cells", double(grid.n_x()), setup.plane ? 48. : 100.},
                                    {"V cells", double(grid.n_v), setup.plane ? 16. : 24.}};
    if (setup.plane)
      cells.push_back({"Y cells", double(grid.n_y()), 16});
    require_memory(bytes, memory_for(setup), cells, setup.ranks.size());
  }

  std::unique_ptr<Family> make_general_family(const Setup &setup)
  {
    refuse_papers_methods(setup);
    return setup.plane ? general::make_plane_family(setup) : general::make_line_family(setup);
  }
}
