#pragma once

#include <boltzsweep/discretization/state.h>

#include <cstring>

namespace boltzsweep
{
  // Which of the unknowns make up the vector that an iteration sees, in this order.
  struct Packing
  {
    bool density, trace, inflow, field;

    void pack(const Unknowns &unknowns, Vector &vector) const
    {
      vector.clear();
      for_each_part(unknowns,
                    [&](const void *part, const std::size_t size)
                    {
                      const auto *values = static_cast<const double *>(part);
                      vector.insert(vector.end(), values, values + size);
                    });
    }

    void unpack(const Vector &vector, Unknowns &unknowns) const
    {
      const double *next = vector.data();
      for_each_part(unknowns,
                    [&](void *part, const std::size_t size)
                    {
                      std::memcpy(part, next, size * sizeof(double));
                      next += size;
                    });
    }

  private:
    template <typename MaybeConstUnknowns, typename Visit>
    void for_each_part(MaybeConstUnknowns &unknowns, const Visit &visit) const
    {
      if (density)
        visit(unknowns.density.data(), 2 * unknowns.density.size());
      if (trace)
        visit(unknowns.trace.data(), 2 * unknowns.trace.size());
      if (inflow)
        visit(unknowns.inflow.data(), 2 * unknowns.inflow.size());
      if (field)
        visit(unknowns.field.data(), unknowns.field.size());
    }
  };
}
