#pragma once

#include "calculation/answer.h"
#include "calculation/setup.h"

#include <boltzsweep/output/record.h>

// The values by which two solutions of some `length` are compared, and the floors below
// which their differences do not count.
namespace boltzsweep
{
  // From the rows of `profiles.csv`. Values that are missing there are passed over.
  std::vector<Answer::Profile> compared_profiles(const Setup &setup,
                                                 const std::vector<Record> &rows, double length);

  // The columns of the history by which two transients are compared, each with its floor.
  std::vector<std::pair<std::string, double>> compared_history(const Setup &setup,
                                                               double current_floor, double length);

  // `Mesh/Current floor`, or its default. `thermal_current` is what a bias of kT/q drives.
  double current_floor(const Setup &setup, bool is_at_rest, double thermal_current);
}
