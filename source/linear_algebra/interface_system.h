#pragma once

#include "linear_algebra/distributed_system.h"
#include "linear_algebra/nested_dissection.h"

#include <optional>

namespace boltzsweep
{
  // The equations of the variables on the cuts between processes, once each process has eliminated
  // all others: the Schur complement. It has a dense block from each process.
  class InterfaceSystem
  {
  public:
    using Variables = std::vector<NestedDissection::Variable>;

    // The rows and columns of this process's block. Some process must have any.
    InterfaceSystem(const Communicator &ranks, const Variables &rows, const Variables &columns);

    void factorize(const ByRows &block);

    // From this process's loads of its rows, the solution for its columns.
    Eigen::VectorXd solve(const Eigen::VectorXd &loads);

  private:
    std::size_t size = 0;
    DistributedSystem::Indices rows, columns, unit_diagonal;
    std::optional<DistributedSystem> system;
  };
}
