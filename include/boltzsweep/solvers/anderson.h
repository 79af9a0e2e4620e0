#pragma once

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

  /// Anderson mixing for y = G(y): the next iterate combines earlier ones so that the combined
  /// residual is least. With depth zero it is Picard's iteration. The least-squares problem keeps
  /// an updated QR factorisation; old entries are dropped when it would lose rank.
  class Anderson
  {
  public:
    /// Keep at most `depth` earlier iterates. `relaxation` is the share of G(y) in an update.
    Anderson(unsigned int depth, AndersonHistory history, double relaxation);
    ~Anderson();

    /// Forget the history, and from now on multiply residuals by `weights` to measure them.
    void reset(const Vector &weights);

    /// Replace `y` by the next iterate, given `image` = G(y).
    void advance(Vector &y, const Vector &image);

    /// The number of earlier iterates in use.
    unsigned int size() const;

  private:
    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
}
