#pragma once

#include <cstddef>

// Eigen is compiled for the oldest processor that the build allows. These operations take most of
// the accelerator's time, so they are compiled for each instruction set.
namespace boltzsweep::dense
{
  // A sparse matrix, compressed by rows.
  struct SparseRows
  {
    std::ptrdiff_t n_rows;
    const int *starts, *columns;
    const double *values;
  };

  // `product` = `sparse` times `dense`. Both dense matrices have aligned rows of n_lanes numbers.
  void multiply_sparse(const SparseRows &sparse, const double *dense, double *product);

  // The rows of the matrices below are padded with zeros to a multiple of this.
  constexpr std::size_t row_padding = 8;

  // `product` = `left` times a matrix whose row k begins at `right[k]`. `left` has `n_rows` of
  // `n_terms` numbers, and is not padded. The other two have `width` numbers in a row.
  void multiply_dense(std::size_t n_rows, std::size_t n_terms, std::size_t width,
                      const double *left, const double *const *right, double *product);

  // `product` = `matrix` times `vector`. The rows begin `stride` numbers apart, and need no
  // padding.
  void multiply_vector(std::size_t n_rows, std::size_t n_columns, std::size_t stride,
                       const double *matrix, const double *vector, double *product);

  // Replace a matrix of n rows, which begin `stride` numbers apart, by its inverse. A singular one
  // gives numbers that are not finite.
  void invert(std::size_t n, std::size_t stride, double *matrix);
}
