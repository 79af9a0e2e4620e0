#pragma once

#include <boltzsweep/discretization/problem.h>

namespace boltzsweep
{
  // The data that vary in time, at a few places and many times. A time scheme sees them only at
  // the ends of its steps, so its error estimate cannot know of a pulse in between.
  class DataSamples
  {
  public:
    DataSamples(const Problem &problem, double final_time);

    // How far a datum strays, between two times, beyond its values around both; as a share of its
    // range over the run.
    double excursion(double start, double end) const;

  private:
    void add(const Function &datum, const Vector &positions, const Vector &velocities);

    double spacing;
    std::vector<Vector> series; // each scaled by the range of its datum
  };
}
