#include "linear_algebra/dense_kernel.h"

#include "base/lanes.h"
#include "base/simd.h"

#include <boltzsweep/base/aligned_array.h>

#include <algorithm>
#include <cmath>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linear_algebra/dense_kernel.cc"
#include <hwy/foreach_target.h>

#include "base/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace boltzsweep::HWY_NAMESPACE
{
  // Four sums for each row hide the latency of the additions.
  void multiply_sparse(const dense::SparseRows &table, const double *dense, double *product)
  {
    const dense::SparseRows sparse = table;
    for (std::size_t lane = 0; lane < n_lanes; lane += pack_size)
      for (std::ptrdiff_t row = 0; row < sparse.n_rows; ++row)
      {
        const auto term = [&](const int k)
        { return spread(sparse.values[k]) * load(dense + sparse.columns[k] * n_lanes + lane); };
        Pack sums[4] = {spread(0), spread(0), spread(0), spread(0)};
        int k = sparse.starts[row];
        for (; k + 4 <= sparse.starts[row + 1]; k += 4)
          for (int part = 0; part < 4; ++part)
            sums[part] += term(k + part);
        for (; k < sparse.starts[row + 1]; ++k)
          sums[0] += term(k);
        simd::StoreU(sums[0] + sums[1] + (sums[2] + sums[3]), PackTag(),
                     product + row * n_lanes + lane);
      }
  }

  struct DenseProduct
  {
    // A tile of the product that stays in the registers.
    template <std::size_t n_tile_rows, std::size_t n_packs>
    HWY_INLINE void set_tile(const std::size_t row, const std::size_t column) const
    {
      Pack sums[n_tile_rows][n_packs];
      for (auto &of_row : sums)
        for (Pack &sum : of_row)
          sum = spread(0);
      for (std::size_t k = 0; k < n_terms; ++k)
        for (std::size_t pack = 0; pack < n_packs; ++pack)
        {
          const Pack values = load(panel + (k * n_packs + pack) * pack_size);
          for (std::size_t i = 0; i < n_tile_rows; ++i)
            sums[i][pack] += spread(left[(row + i) * n_terms + k]) * values;
        }
      for (std::size_t i = 0; i < n_tile_rows; ++i)
        for (std::size_t pack = 0; pack < n_packs; ++pack)
          simd::StoreU(sums[i][pack], PackTag(),
                       product + (row + i) * width + column + pack * pack_size);
    }

    // The columns from `column` on that fill whole tiles. Returns the first that is left.
    template <std::size_t n_packs>
    std::size_t set_columns(std::size_t column) const
    {
      for (; column + n_packs * pack_size <= width; column += n_packs * pack_size)
      {
        // Rows that lie far apart would evict each other from the cache, so they are packed first.
        for (std::size_t k = 0; k < n_terms; ++k)
          for (std::size_t pack = 0; pack < n_packs; ++pack)
            store(simd::LoadU(PackTag(), right[k] + column + pack * pack_size),
                  panel + (k * n_packs + pack) * pack_size);
        constexpr std::size_t n_tile_rows = pack_size == 8 ? 6 : 4;
        std::size_t row = 0;
        for (; row + n_tile_rows <= n_rows; row += n_tile_rows)
          set_tile<n_tile_rows, n_packs>(row, column);
        for (; row + 2 <= n_rows; row += 2)
          set_tile<2, n_packs>(row, column);
        if (row < n_rows)
          set_tile<1, n_packs>(row, column);
      }
      return column;
    }

    std::size_t n_rows, n_terms, width;
    const double *left;
    const double *const *right;
    double *product;
    double *panel; // room for a tile's columns of `right`
  };

  void multiply_dense(const std::size_t n_rows, const std::size_t n_terms, const std::size_t width,
                      const double *left, const double *const *right, double *product)
  {
    constexpr std::size_t widest = pack_size == 8 ? 4 : 2; // only AVX-512 has 32 registers
    thread_local AlignedArray panel;
    panel.resize(std::max(panel.size(), n_terms * widest * pack_size));
    const DenseProduct task = {n_rows, n_terms, width, left, right, product, panel.data()};
    task.set_columns<1>(task.set_columns<2>(task.set_columns<widest>(0)));
  }

  void multiply_vector(const std::size_t n_rows, const std::size_t n_columns,
                       const std::size_t stride, const double *matrix, const double *vector,
                       double *product)
  {
    // The matrix comes from main memory. What lies past its end is often the next one.
    constexpr std::size_t ahead = 512;
    for (std::size_t i = 0; i < n_rows; ++i, matrix += stride)
    {
      Pack sums = spread(0);
      std::size_t k = 0;
      for (; k + pack_size <= n_columns; k += pack_size)
      {
        __builtin_prefetch(matrix + k + ahead, 0, 2);
        sums += simd::LoadU(PackTag(), matrix + k) * simd::LoadU(PackTag(), vector + k);
      }
      double total = sum(sums);
      for (; k < n_columns; ++k)
        total += matrix[k] * vector[k];
      product[i] = total;
    }
  }

  // Gauss and Jordan's elimination in place, with partial pivoting. The diagonal is preferred,
  // since rows of very different size would otherwise spoil the small unknowns.
  void invert(const std::size_t n, const std::size_t stride, double *matrix)
  {
    std::vector<std::size_t> pivot_rows(n);
    for (std::size_t p = 0; p < n; ++p)
    {
      std::size_t best = p;
      for (std::size_t row = p + 1; row < n; ++row)
        if (std::abs(matrix[row * stride + p]) > std::abs(matrix[best * stride + p]))
          best = row;
      constexpr double least_share = 0.01;
      if (std::abs(matrix[p * stride + p]) >= least_share * std::abs(matrix[best * stride + p]))
        best = p;
      pivot_rows[p] = best;
      double *pivot = matrix + p * stride;
      if (best != p)
        std::swap_ranges(pivot, pivot + stride, matrix + best * stride);

      // The pivot's column is overwritten within the vectors, since a single store would stall
      // the next load of its vector.
      const Pack reciprocal = spread(1 / pivot[p]);
      const std::size_t own = p / pack_size * pack_size;
      const auto is_own = simd::Iota(PackTag(), double(own)) == spread(double(p));
      for (std::size_t k = 0; k < stride; k += pack_size)
      {
        const Pack values = simd::LoadU(PackTag(), pivot + k);
        simd::StoreU(reciprocal * (k == own ? simd::IfThenElse(is_own, spread(1), values) : values),
                     PackTag(), pivot + k);
      }
      for (double *row = matrix; row != matrix + n * stride; row += stride)
        if (const double factor = row[p]; row != pivot && factor != 0)
        {
          const Pack of_own = simd::IfThenZeroElse(is_own, simd::LoadU(PackTag(), row + own)) -
                              spread(factor) * simd::LoadU(PackTag(), pivot + own);
          for (std::size_t k = 0; k < stride; k += pack_size)
            simd::StoreU(simd::LoadU(PackTag(), row + k) -
                             spread(factor) * simd::LoadU(PackTag(), pivot + k),
                         PackTag(), row + k);
          simd::StoreU(of_own, PackTag(), row + own);
        }
    }
    for (std::size_t p = n; p-- > 0;)
      for (std::size_t row = 0; row < n && pivot_rows[p] != p; ++row)
        std::swap(matrix[row * stride + p], matrix[row * stride + pivot_rows[p]]);
  }
}
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boltzsweep
{
  HWY_EXPORT(multiply_sparse);
  HWY_EXPORT(multiply_dense);
  HWY_EXPORT(multiply_vector);
  HWY_EXPORT(invert);

  void dense::multiply_vector(const std::size_t n_rows, const std::size_t n_columns,
                              const std::size_t stride, const double *matrix, const double *vector,
                              double *product)
  {
    HWY_DYNAMIC_DISPATCH(multiply_vector)(n_rows, n_columns, stride, matrix, vector, product);
  }

  void dense::multiply_sparse(const SparseRows &sparse, const double *dense, double *product)
  {
    HWY_DYNAMIC_DISPATCH(multiply_sparse)(sparse, dense, product);
  }

  void dense::multiply_dense(const std::size_t n_rows, const std::size_t n_terms,
                             const std::size_t width, const double *left,
                             const double *const *right, double *product)
  {
    HWY_DYNAMIC_DISPATCH(multiply_dense)(n_rows, n_terms, width, left, right, product);
  }

  void dense::invert(const std::size_t n, const std::size_t stride, double *matrix)
  {
    HWY_DYNAMIC_DISPATCH(invert)(n, stride, matrix);
  }
}
#endif
