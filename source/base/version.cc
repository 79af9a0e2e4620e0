#include <boltzsweep/base/version.h>

namespace boltzsweep
{
  std::string version()
  {
    return BOLTZSWEEP_VERSION;
  }
}
