#include "driver/runs/computation.h"

namespace boltzsweep
{
  // Over small changes of the biases the mesh stays, so that differences of results mean something.
  Computation::Computation(Setup given, Log &log, const Computation *earlier)
      : setup(std::move(given)),
        family(family_for(setup))
  {
    const bool goes_on =
        earlier != nullptr && earlier->setup.beyond_paper.empty() == setup.beyond_paper.empty();
    bool keeps_mesh = goes_on;
    for (const Contact &contact : setup.contacts)
      biases_of_mesh.push_back(setup.is_device ? contact.bias(0, 0, 0) : 0);
    const double reach = 2 * setup.model.thermal_potential();
    for (std::size_t k = 0; k < biases_of_mesh.size() && keeps_mesh; ++k)
      keeps_mesh = std::abs(biases_of_mesh[k] - earlier->biases_of_mesh[k]) <= reach;
    if (keeps_mesh)
      biases_of_mesh = earlier->biases_of_mesh;

    Calculation *start = goes_on ? &earlier->run->calculation() : nullptr;
    if (start != nullptr)
      start->rest();
    const Grid grid = keeps_mesh ? start->grid() : family->first_grid();
    run = setup.is_steady() ? make_steady_run(setup, *family, grid, log, start)
                            : make_transient_run(setup, *family, grid, log);
  }
}
