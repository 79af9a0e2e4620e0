#pragma once

#include <string>

namespace boltzsweep
{
  /// The release, such as "1.0.0".
  std::string version();
}
