#include "linear_algebra/dense_matrix.h"

namespace boltzsweep
{
  // Elimination passes over the whole matrix for each pivot. So a large one is cut into four
  // blocks, which turns most of the work into products.
  void invert_by_blocks(ByRows &matrix)
  {
    constexpr Eigen::Index largest_whole = 56;
    const Eigen::Index n = matrix.rows();
    if (n <= largest_whole)
      return invert(matrix);

    const auto padded = [](const auto &block)
    {
      ByRows copy = padded_zeros(block.rows(), block.cols());
      copy.leftCols(block.cols()) = block;
      return copy;
    };
    const Eigen::Index first =
        n / (2 * dense::row_padding) * dense::row_padding; // needs no padding
    const Eigen::Index second = n - first;
    ByRows upper = matrix.topLeftCorner(first, first);
    invert_by_blocks(upper);
    const ByRows below = matrix.bottomLeftCorner(second, first);
    const ByRows right = product(upper, padded(matrix.block(0, first, first, second)));
    ByRows lower = padded(matrix.block(first, first, second, second)) - product(below, right);
    invert_by_blocks(lower);

    const ByRows left = product(lower.leftCols(second), product(below, upper));
    const ByRows unpadded_right = right.leftCols(second);
    matrix.topLeftCorner(first, first) = upper + product(unpadded_right, left);
    matrix.block(0, first, first, second) = -product(unpadded_right, lower).leftCols(second);
    matrix.bottomLeftCorner(second, first) = -left;
    matrix.block(first, first, second, second) = lower.leftCols(second);
  }
}
