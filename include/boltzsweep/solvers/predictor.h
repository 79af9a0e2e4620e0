#pragma once

#include <boltzsweep/base/archive.h>
#include <boltzsweep/base/communicator.h>

#include <utility>

namespace boltzsweep
{
  /// Guesses the next vector of a sequence from the earlier ones.
  class Predictor
  {
  public:
    /// The solutions that are kept, unless the constructor is given fewer to save memory.
    static constexpr std::size_t most_points = 9;

    /// A predictor for vectors that one process holds whole.
    Predictor() = default;

    /// A predictor for vectors of which each process of `communicator` holds a part.
    explicit Predictor(Communicator communicator, const std::size_t n_points = most_points)
        : communicator(std::move(communicator)),
          n_points(n_points)
    {
    }

    /// Add the vector that belongs to `time`, forgetting any that belong to it or to later times.
    void record(double time, const Vector &y);

    /// Set `y` to the guess for `time`. `weights` make its entries comparable. Returns false, and
    /// leaves `y` alone, if there is too little history.
    bool predict(double time, const Vector &weights, Vector &y) const;

    /// Forget all recorded vectors.
    void clear();

    /// Save or restore the history under the group `name`.
    void serialize(Archive &archive, const std::string &name);

  private:
    void continue_recurrence(std::size_t n_equal_steps, double step, const Vector &weights,
                             Vector &y) const;
    void continue_polynomial(double time, const Vector &weights, Vector &y) const;

    Communicator communicator;
    std::size_t n_points = most_points;

    // Newest first; entry k of `differences` is the k-th divided difference.
    Vector times;
    std::vector<Vector> differences, earlier_differences;
  };
}
