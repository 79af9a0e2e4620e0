#include <boltzsweep/paper_family/transport_methods.h>

#include "base/registry.h"

#include <boltzsweep/paper_family/assembled_transport.h>
#include <boltzsweep/paper_family/sweep.h>

namespace boltzsweep
{
  namespace
  {
    // In the order of TransportMethod.
    Registry<TransportFactory> &methods()
    {
      static Registry<TransportFactory> all = {{"sweep", make_sweep},
                                               {"assembled", make_assembled_transport}};
      return all;
    }
  }

  TransportMethod register_transport(const std::string &name, TransportFactory factory)
  {
    return static_cast<TransportMethod>(methods().add(name, std::move(factory)));
  }

  std::vector<std::string> transport_names()
  {
    return methods().names();
  }

  std::unique_ptr<Transport> make_transport(const Problem &problem, const TransportMethod method)
  {
    return methods().at(static_cast<std::size_t>(method))(problem);
  }
}
