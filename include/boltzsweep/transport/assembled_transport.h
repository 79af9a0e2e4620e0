#pragma once

#include <boltzsweep/transport/transport.h>

#include <memory>

namespace boltzsweep
{
  /// The upwind weak form, assembled by deal.II and solved by Trilinos. It shares no formula with
  /// the sweep: it states the scheme and checks the sweep. `problem` must outlive it.
  std::unique_ptr<Transport> make_assembled_transport(const Problem &problem);
}
