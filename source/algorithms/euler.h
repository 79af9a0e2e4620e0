#pragma once

#include "algorithms/scheme.h"

namespace boltzsweep
{
  // The implicit Euler scheme, which the paper analyses in Section 2.2. It is of first order.
  template <typename State>
  class Euler : public Scheme<State>
  {
  public:
    explicit Euler(ImplicitSystem<State> &system) : system(system) {}

    typename Scheme<State>::Step attempt(const State &current, const double time,
                                         ErrorEstimate /*estimate*/, State &next) override
    {
      const double rate = 1 / (time - current.time);
      return {system.solve({time, rate, current, current.unknowns, step_ends}, next), rate};
    }

    unsigned int order_of_accuracy() const override { return 1; }

  private:
    ImplicitSystem<State> &system;
  };
}
