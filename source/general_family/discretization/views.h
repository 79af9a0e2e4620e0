#pragma once

#include <Eigen/Core>

namespace boltzsweep::general
{
  // The mean over a cell of a function that is given at each place, and that of its magnitude.
  template <int dim>
  double cell_mean(const double *at_places, const std::size_t cell)
  {
    constexpr unsigned int n_corners = 1U << dim;
    return Eigen::Matrix<double, n_corners, 1>::Map(at_places + n_corners * cell).mean();
  }

  template <int dim>
  double cell_magnitude(const double *at_places, const std::size_t cell)
  {
    constexpr unsigned int n_corners = 1U << dim;
    return Eigen::Matrix<double, n_corners, 1>::Map(at_places + n_corners * cell).cwiseAbs().mean();
  }

  // `size` numbers from `first` on, as a vector of Eigen's.
  template <typename Number>
  auto view(Number *first, const std::size_t size)
  {
    return Eigen::VectorXd::Map(first, Eigen::Index(size));
  }
}
