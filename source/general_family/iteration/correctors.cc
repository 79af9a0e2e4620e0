#include "general_family/iteration/correctors.h"

#include "general_family/accelerator/accelerator.h"

namespace boltzsweep::general
{
  template <int dim>
  std::unique_ptr<Corrector<dim>> make_corrector(const Problem<dim> &problem, const SolverSettings &)
  {
    return std::make_unique<Accelerator<dim>>(problem);
  }

  template std::unique_ptr<Corrector<1>> make_corrector(const Problem<1> &, const SolverSettings &);
  template std::unique_ptr<Corrector<2>> make_corrector(const Problem<2> &, const SolverSettings &);
}
