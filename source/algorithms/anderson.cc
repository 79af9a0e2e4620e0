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

    // The same for the entries that are not measured. Their previous update is not kept, since it
    // is the iterate plus the columns times their last shares.
    Eigen::MatrixXf unmeasured_updates;
    Eigen::VectorXf last_shares; // by column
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

  // There are many such entries, so all is done in one pass, a few at a time.
  void Anderson::Implementation::advance_unmeasured(Vector &y, const Vector &image,
                                                    const double length,
                                                    const Eigen::VectorXd &shares)
  {
    const Eigen::Index n = Eigen::Index(y.size()) - weights.size();
    unmeasured_updates.resize(n, depth);
    Eigen::VectorXf new_shares = Eigen::VectorXf::Zero(depth);
    for (Eigen::Index k = 0; k < shares.size(); ++k)
      new_shares[(oldest + k) % depth] = float(shares[k]);
    const Eigen::Index newest = length > 0 ? (oldest + size - 1) % depth : -1;

    struct Term
    {
      const float *column;
      float last_share, new_share;
    };
    std::vector<Term> terms;
    for (Eigen::Index k = 0; k < depth && has_previous; ++k)
      if (const float share = k == newest ? 0 : new_shares[k]; share != 0 || last_shares[k] != 0)
        terms.push_back({&unmeasured_updates(0, k), last_shares[k], share});

    const auto advance_from = [&](const Eigen::Index first, const auto count)
    {
      using Floats = Eigen::Array<float, count, 1>;
      using Doubles = Eigen::Array<double, count, 1>;
      Floats last_change = Floats::Zero(), change = Floats::Zero();
      for (const auto &[column, last_share, new_share] : terms)
      {
        last_change += last_share * Floats::Map(column + first);
        change += new_share * Floats::Map(column + first);
      }
      auto iterate = Doubles::Map(&y[weights.size() + first]);
      const Doubles step = relaxation * (Doubles::Map(&image[weights.size() + first]) - iterate);
      if (newest >= 0)
      {
        auto difference = Floats::Map(&unmeasured_updates(first, newest));
        difference =
            ((step - last_change.template cast<double>()) * (1 / length)).template cast<float>();
        change += new_shares[newest] * difference;
      }
      iterate += step - change.template cast<double>();
    };
    constexpr int piece = 16;
    for_each_index(n / piece, [&](const Eigen::Index k)
                   { advance_from(k * piece, std::integral_constant<int, piece>()); });
    for (Eigen::Index k = n / piece * piece; k < n; ++k)
      advance_from(k, std::integral_constant<int, 1>());
    last_shares = new_shares;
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
