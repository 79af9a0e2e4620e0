#pragma once

#include "calculation/family.h"

#include <boltzsweep/base/archive.h>

#include <map>

namespace boltzsweep
{
  // The mesh's errors at the biases where they were estimated. They still serve after a refinement,
  // which is taken to do no harm.
  class KnownErrors
  {
  public:
    // Replaces an earlier one at the same bias.
    void add(double bias, const MeshError &error);

    // The larger of the errors on either side of `bias`, if the family finds it like one of them.
    std::optional<MeshError> standing_for(double bias, const Family &family) const;

    void serialize(Archive &archive);

  private:
    struct Errors
    {
      double of_currents, of_charges;
    };

    std::map<double, Errors> by_bias;
  };
}
