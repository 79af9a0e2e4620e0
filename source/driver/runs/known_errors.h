#pragma once

#include "calculation/family.h"

#include <boltzsweep/base/archive.h>

namespace boltzsweep
{
  // The mesh's errors at the biases where they were estimated. They still serve after a refinement,
  // which is taken to do no harm.
  class KnownErrors
  {
  public:
    // Replaces an earlier one at the same bias.
    void add(double bias, double error);

    // The larger of the errors on either side of `bias`, if the family finds it like one of them.
    std::optional<double> standing_for(double bias, const Family &family) const;

    void serialize(Archive &archive);

  private:
    Vector biases, errors; // by ascending bias
  };
}
