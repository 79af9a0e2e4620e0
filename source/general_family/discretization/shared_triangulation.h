#pragma once

#include <boltzsweep/base/communicator.h>

#include <deal.II/distributed/shared_tria.h>

namespace boltzsweep::general
{
  // deal.II's triangulation of which every process has a copy and owns a part. Its signal `create`
  // must set the subdomains. Unlike its base, this class can be declared without deal.II's headers.
  template <int dim>
  class SharedTriangulation : public dealii::parallel::shared::Triangulation<dim>
  {
  public:
    using Base = dealii::parallel::shared::Triangulation<dim>;

    explicit SharedTriangulation(const Communicator &ranks)
        : Base(MPI_Comm_f2c(ranks.handle()), Base::none, /*allow_artificial_cells=*/false,
               Base::partition_custom_signal)
    {
    }
  };
}
