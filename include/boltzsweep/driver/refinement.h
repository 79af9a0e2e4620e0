#pragma once

#include <boltzsweep/driver/simulation.h>

namespace boltzsweep
{
  /// The assignments that multiply the cells of `base` by 2^level and divide its step by that.
  std::vector<Assignment> refined(const Configuration &base, double level);

  /// `distribution_error` and `field_error` of a run against one on a finer mesh.
  Record errors_against(const Simulation &run, const Simulation &finer);

  /// Add the orders of convergence to the rows of ascending `levels`.
  void add_rates(const std::vector<double> &levels, std::vector<Record> &rows);
}
