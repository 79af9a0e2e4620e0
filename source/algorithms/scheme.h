#pragma once

#include "algorithms/implicit_system.h"

#include <boltzsweep/base/archive.h>

#include <utility>

namespace boltzsweep
{
  // Whether a step is to estimate its own error, which costs work and memory.
  enum class ErrorEstimate
  {
    skipped,
    wanted
  };

  // A time scheme for any ImplicitSystem. It forms the history of each stage as a combination of
  // states, and hands the stage's equation to the system.
  template <typename State>
  class Scheme
  {
  public:
    struct Step
    {
      SolveReport report; // of all stages together
      double rate = 0;    // of the last stage

      // The local error of a first-order step of this length, which bounds the scheme's own. It is
      // valid until the next call.
      const State *error = nullptr;
    };

    virtual ~Scheme() = default;

    // Try a step from `current` to `time`, into `next`. It may be tried again with another time.
    virtual Step attempt(const State &current, double time, ErrorEstimate estimate,
                         State &next) = 0;

    // Make `next` the current state. Afterwards `next` is spare room.
    virtual void accept(State &current, State &next) { std::swap(current, next); }

    virtual unsigned int order_of_accuracy() const = 0;
    virtual bool can_estimate_error() const { return false; }

    // Save or restore the earlier states that the scheme keeps.
    virtual void serialize(Archive & /*archive*/) {}
  };
}
