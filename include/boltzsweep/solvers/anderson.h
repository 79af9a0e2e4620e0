#pragma once

#include <boltzsweep/base/communicator.h>
#include <boltzsweep/base/linear.h>

#include <memory>

namespace boltzsweep
{
  /// What Anderson mixing does when its history is full.
  enum class AndersonHistory
  {
    window, ///< Forget the oldest entry.
    restart ///< Forget all entries.
  };

  /// Anderson mixing for a fixed point y = G(y), the paper's Algorithm 4.1. The next
  /// iterate is the combination of the last few whose combined residual G(y) − y is least. With the
  /// depth zero, this is Picard's iteration.
  ///
  /// The least-squares problem is solved through a QR factorisation that is updated in each step.
  /// The oldest entries are dropped when a new one would make it nearly singular.
  class Anderson
  {
  public:
    /// Keep at most `depth` earlier iterates. `relaxation` is the share that G(y) has in an update;
    /// the rest is y itself. Each process of `communicator` holds a part of the vectors.
    Anderson(unsigned int depth, AndersonHistory history, double relaxation,
             Communicator communicator = {});
    ~Anderson();

    /// Forget the history, and from now on multiply residuals by `weights` to measure them.
    /// Entries beyond the weights are mixed like the others, but not measured. Their history is
    /// kept in single precision, so they take a quarter of the memory. Only advance() may change
    /// them in the iterate.
    void reset(const Vector &weights);

    /// Replace `y` by the next iterate, given `image` = G(y).
    void advance(Vector &y, const Vector &image);

    /// The number of earlier iterates in use.
    unsigned int size() const;

    /// The processes that share the vectors.
    const Communicator &communicator() const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
