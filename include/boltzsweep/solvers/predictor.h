#pragma once

#include <boltzsweep/base/archive.h>

namespace boltzsweep
{
  /// Guesses the next vector of a sequence from the earlier ones.
  class Predictor
  {
  public:
    /// Add the vector that belongs to `time`, forgetting any that belong to it or to later times.
    void record(double time, const Vector &y);

    /// Set `y` to the guess for `time`. `weights` make its entries comparable. Returns false, and
    /// leaves `y` alone, if there is too little history.
    bool predict(double time, const Vector &weights, Vector &y) const;

    /// Forget everything.
    void clear();

    /// Save or restore the history under the group `name`.
    void serialize(Archive &archive, const std::string &name);

  private:
    // Newest first; entry k of `differences` is the k-th divided difference.
    Vector times;
    std::vector<Vector> differences, earlier_differences;
  };
}
