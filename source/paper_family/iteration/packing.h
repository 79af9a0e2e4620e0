#pragma once

#include <boltzsweep/paper_family/state.h>

#include <initializer_list>

namespace boltzsweep
{
  // Lays some of the unknowns end to end, as the one vector that an iteration sees. The parts
  // always stand in the order of Part, on which checkpoints rely.
  class Packing
  {
  public:
    enum Part
    {
      density,
      trace,
      inflow,
      field
    };

    Packing(std::initializer_list<Part> parts);

    // This packing, and `part` too if the condition holds.
    Packing with(Part part, bool condition) const;

    bool has(const Part part) const { return (included & 1U << part) != 0; }

    void pack(const Unknowns &unknowns, Vector &vector) const;

    // The other parts of `unknowns` stay as they are.
    void unpack(const Vector &vector, Unknowns &unknowns) const;

  private:
    template <typename MaybeConstUnknowns, typename Visit>
    void for_each_part(MaybeConstUnknowns &unknowns, const Visit &visit) const;

    unsigned int included = 0; // a bit for each part
  };
}
