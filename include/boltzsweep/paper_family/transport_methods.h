#pragma once

#include <boltzsweep/paper_family/transport.h>
#include <boltzsweep/solvers/solver_settings.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace boltzsweep
{
  /// Makes a transport operator for a problem, which outlives it.
  using TransportFactory = std::function<std::unique_ptr<Transport>(const Problem &)>;

  /// Offer a transport operator of your own as the choice `name` of `Solver/Transport`. Call this
  /// before the parameters are read. Returns the value that stands for it in
  /// SolverSettings::transport. Throws std::invalid_argument if the name is taken.
  TransportMethod register_transport(const std::string &name, TransportFactory factory);

  /// The choices of `Solver/Transport`.
  std::vector<std::string> transport_names();

  /// The operator that `method` stands for. `problem` must outlive it.
  std::unique_ptr<Transport> make_transport(const Problem &problem, TransportMethod method);
}
