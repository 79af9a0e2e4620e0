#include <boltzsweep/solvers/anderson.h>

#include "base/parallel.h"

#include <Eigen/Core>
#include <Eigen/Jacobi>
#include <deal.II/base/exceptions.h>

namespace boltzsweep
{
  struct Anderson::Implementation
  {
    void drop_oldest();
    double append(const Eigen::VectorXd &difference, const Eigen::VectorXd &update_difference);
    void advance_unmeasured(Vector &y, const Vector &image, double length,
                            const Eigen::VectorXd &shares);

    template <typename A, typename B>
    double dot(const A &a, const B &b) const
    {
      return communicator.sum(a.dot(b));
    }

    double norm(const Eigen::VectorXd &a) const
    {
      return std::sqrt(communicator.sum(a.squaredNorm()));
    }

    Communicator communicator;
    Eigen::Index depth = 0;
    AndersonHistory history = AndersonHistory::window;
    double relaxation = 1;

    // Q R holds the differences of weighted residuals, scaled to length one, oldest first.
    // `updates` holds the matching differences of Picard updates, in a ring that starts at
    // `oldest`.
    Eigen::MatrixXd q, r, updates;
    Eigen::Index size = 0;
    Eigen::Index oldest = 0;
    bool has_previous = false;
    Eigen::VectorXd weights, residual, update, previous_residual, previous_update, remainder;

    // The same for the entries that are not measured.
    Eigen::MatrixXf unmeasured_updates;
    Eigen::VectorXd previous_unmeasured;
  };

  void Anderson::Implementation::drop_oldest()
  {
    --size;
    oldest = (oldest + 1) % depth;
    for (Eigen::Index k = 0; k < size; ++k)
      r.col(k) = r.col(k + 1);
    for (Eigen::Index k = 0; k < size; ++k)
    {
      Eigen::JacobiRotation<double> rotation;
      rotation.makeGivens(r(k, k), r(k + 1, k));
      r.leftCols(size).applyOnTheLeft(k, k + 1, rotation.adjoint());
      q.applyOnTheRight(k, k + 1, rotation);
    }
  }

  // Returns the length by which the differences were divided, or zero if they were left out.
  double Anderson::Implementation::append(const Eigen::VectorXd &difference,
                                          const Eigen::VectorXd &update_difference)
  {
    const double length = norm(difference);
    if (!(length > 0))
      return 0;
    constexpr double least_new_part = 1e-8;
    for (;; drop_oldest())
    {
      // Gram-Schmidt, twice, keeps Q orthogonal.
      remainder = difference / length;
      r.col(size).setZero();
      for (int pass = 0; pass < 2; ++pass)
        for (Eigen::Index k = 0; k < size; ++k)
        {
          const double overlap = dot(q.col(k), remainder);
          remainder -= overlap * q.col(k);
          r(k, size) += overlap;
        }
      r(size, size) = norm(remainder);
      if (r(size, size) > least_new_part || size == 0)
        break;
    }
    q.col(size) = remainder / r(size, size);
    updates.col((oldest + size) % depth) = update_difference / length;
    ++size;
    return length;
  }

  // There are many such entries, so all is done in one pass, on pieces that stay in the cache.
  void Anderson::Implementation::advance_unmeasured(Vector &y, const Vector &image,
                                                    const double length,
                                                    const Eigen::VectorXd &shares)
  {
    constexpr Eigen::Index piece = 1024;
    const Eigen::Index n = Eigen::Index(y.size()) - weights.size();
    unmeasured_updates.resize(n, depth);
    previous_unmeasured.resize(n);
    for_each_index((n + piece - 1) / piece,
                   [&](const Eigen::Index number)
                   {
                     const Eigen::Index first = number * piece;
                     const Eigen::Index count = std::min(piece, n - first);
                     const auto history = [&](const Eigen::Index k)
                     { return unmeasured_updates.col((oldest + k) % depth).segment(first, count); };
                     auto iterate = Eigen::VectorXd::Map(&y[weights.size() + first], count);
                     auto previous = previous_unmeasured.segment(first, count);
                     iterate =
                         (1 - relaxation) * iterate +
                         relaxation * Eigen::VectorXd::Map(&image[weights.size() + first], count);
                     if (length > 0)
                       history(size - 1) = ((iterate - previous) * (1 / length)).cast<float>();
                     previous = iterate;
                     Eigen::Matrix<float, Eigen::Dynamic, 1, 0, piece, 1> change;
                     change.setZero(count);
                     for (Eigen::Index k = 0; k < shares.size(); ++k)
                       change += float(shares[k]) * history(k);
                     iterate -= change.cast<double>();
                   });
  }

  Anderson::Anderson(const unsigned int depth, const AndersonHistory history,
                     const double relaxation, Communicator communicator)
      : implementation(new Implementation)
  {
    implementation->communicator = std::move(communicator);
    implementation->depth = depth;
    implementation->history = history;
    implementation->relaxation = relaxation;
  }

  Anderson::~Anderson() = default;

  void Anderson::reset(const Vector &weights)
  {
    Implementation &self = *implementation;
    const auto n = static_cast<Eigen::Index>(weights.size());
    self.weights = Eigen::VectorXd::Map(weights.data(), n);
    self.q.resize(n, self.depth);
    self.updates.resize(n, self.depth);
    self.r.setZero(self.depth, self.depth);
    self.size = self.oldest = 0;
    self.has_previous = false;
  }

  void Anderson::advance(Vector &y, const Vector &image)
  {
    Implementation &self = *implementation;
    AssertIndexRange(std::size_t(self.weights.size()), y.size() + 1);
    AssertDimension(image.size(), y.size());
    auto iterate = Eigen::VectorXd::Map(y.data(), self.weights.size());
    const auto mapped = Eigen::VectorXd::Map(image.data(), self.weights.size());
    self.residual = self.weights.cwiseProduct(mapped - iterate);
    self.update = mapped - (1 - self.relaxation) * (mapped - iterate);
    iterate = self.update;

    double length = 0;
    Eigen::VectorXd shares;
    if (self.has_previous && self.depth > 0)
    {
      if (self.size == self.depth && self.history == AndersonHistory::restart)
        self.size = 0;
      else if (self.size == self.depth)
        self.drop_oldest();
      self.previous_residual = self.residual - self.previous_residual;
      self.previous_update = self.update - self.previous_update;
      length = self.append(self.previous_residual, self.previous_update);

      shares.resize(self.size);
      for (Eigen::Index k = self.size; k-- > 0;)
      {
        const Eigen::Index later = self.size - k - 1;
        shares[k] = (self.dot(self.q.col(k), self.residual) -
                     self.r.row(k).segment(k + 1, later).dot(shares.tail(later))) /
                    self.r(k, k);
        iterate -= shares[k] * self.updates.col((self.oldest + k) % self.depth);
      }
    }
    if (y.size() > std::size_t(self.weights.size()))
      self.advance_unmeasured(y, image, length, shares);
    self.previous_residual.swap(self.residual);
    self.previous_update.swap(self.update);
    self.has_previous = true;
  }

  unsigned int Anderson::size() const
  {
    return static_cast<unsigned int>(implementation->size);
  }

  const Communicator &Anderson::communicator() const
  {
    return implementation->communicator;
  }
}
