#pragma once

#include <boltzsweep/paper_family/transport.h>

#include <memory>

namespace boltzsweep
{
  /// A Transport whose upwind weak form is assembled by deal.II and solved by Trilinos. It is far
  /// slower than the sweep. Since the two share no formula, it serves to state the scheme and to
  /// check the sweep. `problem` must outlive it.
  std::unique_ptr<Transport> make_assembled_transport(const Problem &problem);
}
