#pragma once

#include "linear_algebra/dense_kernel.h"

#include <Eigen/Core>

#include <vector>

// Eigen's matrices in the form that the dense kernels take.
namespace boltzsweep
{
  using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  // Zeros, with more columns than asked for if the kernels need that.
  inline ByRows padded_zeros(const std::size_t n_rows, const std::size_t n_columns)
  {
    constexpr std::size_t padding = dense::row_padding;
    return ByRows::Zero(Eigen::Index(n_rows),
                        Eigen::Index((n_columns + padding - 1) / padding * padding));
  }

  // `matrix` is square but for its padding.
  inline void invert(ByRows &matrix)
  {
    dense::invert(matrix.rows(), matrix.cols(), matrix.data());
  }

  // The same, and faster on a large matrix. It needs a strong diagonal, as pivots stay in their
  // blocks.
  void invert_by_blocks(ByRows &matrix);

  // `matrix` may have more columns than `vector` has entries.
  inline Eigen::VectorXd times(const ByRows &matrix,
                               const Eigen::Ref<const Eigen::VectorXd> &vector)
  {
    Eigen::VectorXd result(matrix.rows());
    dense::multiply_vector(matrix.rows(), vector.size(), matrix.cols(), matrix.data(),
                           vector.data(), result.data());
    return result;
  }

  // `left` times the rows row_of(0), row_of(1) and so on of `right`, which is padded.
  template <typename RowOf>
  ByRows product(const ByRows &left, const ByRows &right, const RowOf &row_of)
  {
    std::vector<const double *> rows(left.cols());
    for (std::size_t k = 0; k < rows.size(); ++k)
      rows[k] = right.data() + row_of(k) * right.cols();
    ByRows result(left.rows(), right.cols());
    dense::multiply_dense(left.rows(), left.cols(), right.cols(), left.data(), rows.data(),
                          result.data());
    return result;
  }

  inline ByRows product(const ByRows &left, const ByRows &right)
  {
    return product(left, right, [](const std::size_t k) { return k; });
  }
}
