#pragma once

#include "algorithms/step_control.h"

#include <boltzsweep/paper_family/time_scheme.h>

namespace boltzsweep
{
  // Tries the steps that StepControl asks for with a TimeScheme, and measures their error.
  class Stepper
  {
  public:
    // `solver` must outlive this object.
    Stepper(const ImplicitSolver &solver, std::unique_ptr<TimeScheme> scheme,
            TimeSettings settings);

    StepTrial attempt(const State &current, double end, ErrorEstimate estimate);

    // Replace `current` by the result of the last attempt.
    void accept(State &current) { scheme->accept(current, next); }

    bool can_estimate_error() const { return scheme->can_estimate_error(); }

    unsigned int order_of_accuracy() const { return scheme->order_of_accuracy(); }
    void serialize(Archive &archive) { scheme->serialize(archive); }

  private:
    const ImplicitSolver &solver;
    std::unique_ptr<TimeScheme> scheme;
    TimeSettings settings;
    State next;
  };

  // The problem's data that vary in time, at a few places.
  DataSamples sample_data(const Problem &problem, double final_time);
}
