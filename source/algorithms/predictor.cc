#include <boltzsweep/solvers/predictor.h>

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <deal.II/base/exceptions.h>

namespace boltzsweep
{
  namespace
  {
    auto view(const Vector &x)
    {
      return Eigen::VectorXd::Map(x.data(), static_cast<Eigen::Index>(x.size()));
    }

    auto view(Vector &x)
    {
      return Eigen::VectorXd::Map(x.data(), static_cast<Eigen::Index>(x.size()));
    }

    Eigen::VectorXd weighted(const Vector &x, const Vector &weights)
    {
      return view(x).head(view(weights).size()).cwiseProduct(view(weights));
    }
  }

  void Predictor::record(const double time, const Vector &y)
  {
    if (!times.empty() && time <= times.front())
      clear();
    Assert(times.empty() || y.size() == differences[0].size(), dealii::ExcInternalError());
    earlier_differences.swap(differences);
    times.insert(times.begin(), time);
    times.resize(std::min(times.size(), n_points));
    differences.resize(times.size());
    differences[0] = y;
    for (std::size_t k = 1; k < times.size(); ++k)
    {
      differences[k].resize(y.size());
      view(differences[k]) =
          (view(differences[k - 1]) - view(earlier_differences[k - 1])) * (1 / (time - times[k]));
    }
  }

  bool Predictor::predict(const double time, const Vector &weights, Vector &y) const
  {
    if (times.size() < 2 || time <= times.front())
      return false;
    const double step = time - times[0];
    y = differences[0];
    AssertIndexRange(weights.size(), y.size() + 1); // entries beyond them are not measured

    std::size_t n_equal = 0;
    while (n_equal + 1 < times.size() &&
           std::abs(times[n_equal] - times[n_equal + 1] - step) < 1e-6 * step)
      ++n_equal;

    if (n_equal >= 2)
      continue_recurrence(n_equal, step, weights, y);
    else
      continue_polynomial(time, weights, y);
    return true;
  }

  // Writes the last increment as a combination of the earlier ones, and applies that combination
  // one step later. This follows decaying and oscillating modes, which a polynomial cannot.
  void Predictor::continue_recurrence(const std::size_t n_equal_steps, const double step,
                                      const Vector &weights, Vector &y) const
  {
    const auto n = static_cast<Eigen::Index>(n_equal_steps - 1);
    Eigen::MatrixXd basis(weights.size(), n + 1);
    for (Eigen::Index k = 0; k < n; ++k)
      basis.col(k) = weighted(earlier_differences[k + 1], weights);
    basis.col(n) = weighted(differences[1], weights);
    Eigen::MatrixXd gram(n + 1, n + 1);
    for (Eigen::Index a = 0; a <= n; ++a)
      for (Eigen::Index b = 0; b <= a; ++b)
        gram(a, b) = gram(b, a) = basis.col(a).dot(basis.col(b));
    communicator.sum(gram.data(), gram.size());
    const Eigen::VectorXd scale = (gram.diagonal().head(n).array() + 1e-300).rsqrt();
    Eigen::MatrixXd scaled = scale.asDiagonal() * gram.topLeftCorner(n, n) * scale.asDiagonal();
    constexpr double regularisation = 1e-12; // the increments may be nearly parallel
    scaled.diagonal().array() += regularisation;
    const Eigen::VectorXd shares =
        scale.cwiseProduct(scaled.ldlt().solve(scale.cwiseProduct(gram.col(n).head(n))));
    for (Eigen::Index k = 0; k < n; ++k)
      view(y) += step * shares[k] * view(differences[k + 1]);
  }

  // Sums Newton's interpolation series for as long as its terms shrink.
  void Predictor::continue_polynomial(const double time, const Vector &weights, Vector &y) const
  {
    const auto size = [&](const std::size_t k)
    { return std::sqrt(communicator.sum(weighted(differences[k], weights).squaredNorm())); };
    double factor = 1;
    for (std::size_t k = 1; k + 1 < times.size(); ++k)
    {
      factor *= time - times[k - 1];
      if (size(k + 1) * (time - times[k]) > size(k))
        break;
      view(y) += factor * view(differences[k]);
    }
  }

  void Predictor::clear()
  {
    times.clear();
    differences.clear();
    earlier_differences.clear();
  }

  void Predictor::serialize(Archive &archive, const std::string &name)
  {
    archive.exchange(name + "/times", times);
    differences.resize(times.size());
    earlier_differences.resize(times.empty() ? 0 : times.size() - 1);
    for (std::size_t k = 0; k < differences.size(); ++k)
      archive.exchange(name + "/difference_" + std::to_string(k), differences[k]);
    for (std::size_t k = 0; k < earlier_differences.size(); ++k)
      archive.exchange(name + "/earlier_difference_" + std::to_string(k), earlier_differences[k]);
  }
}
