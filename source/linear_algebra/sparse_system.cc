#include "linear_algebra/sparse_system.h"

#include "linear_algebra/direct_solver.h"

#include <deal.II/base/exceptions.h>

DEAL_II_DISABLE_EXTRA_DIAGNOSTICS
#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_SerialComm.h>
DEAL_II_ENABLE_EXTRA_DIAGNOSTICS

#include <algorithm>
#include <cmath>

namespace boltzsweep
{
  struct SparseSystem::Compressed
  {
    Compressed(const int size, Pattern pattern) : map(size, 0, Epetra_SerialComm())
    {
      for (int row = 0; row < size; ++row)
        pattern.emplace_back(row, row);
      std::sort(pattern.begin(), pattern.end());
      pattern.erase(std::unique(pattern.begin(), pattern.end()), pattern.end());
      auto next = pattern.begin();
      for (int row = 0; row < size; ++row)
      {
        std::vector<int> own;
        for (; next != pattern.end() && next->first == row; ++next)
          own.push_back(next->second);
        matrix.InsertGlobalValues(row, int(own.size()), Vector(own.size()).data(), own.data());
      }
      matrix.FillComplete();
      matrix.ExtractCrsDataPointers(starts, columns, values);
      Assert(values != nullptr, dealii::ExcInternalError());
    }

    Epetra_Map map;
    Epetra_CrsMatrix matrix{Copy, map, map, 0};
    DirectSolver solver{matrix};

    // The matrix's own compressed rows.
    int *starts = nullptr, *columns = nullptr;
    double *values = nullptr;
  };

  SparseSystem::SparseSystem(const std::size_t size, Pattern pattern) : row_scales(size)
  {
    if (std::all_of(pattern.begin(), pattern.end(),
                    [](const auto &entry)
                    { return std::abs(entry.first - entry.second) <= BandMatrix::reach; }))
      band.emplace(size);
    else
      compressed = std::make_unique<Compressed>(int(size), std::move(pattern));
  }

  SparseSystem::~SparseSystem() = default;

  void SparseSystem::set_zero()
  {
    if (band)
      std::fill(band->values.begin(), band->values.end(), 0.);
    else
      compressed->matrix.PutScalar(0);
  }

  double &SparseSystem::entry(const unsigned int row, const unsigned int column)
  {
    AssertIndexRange(row, row_scales.size());
    int k = compressed->starts[row];
    while (k < compressed->starts[row + 1] && compressed->columns[k] != int(column))
      ++k;
    Assert(k < compressed->starts[row + 1], dealii::ExcMessage("The pattern lacks this entry."));
    return compressed->values[k];
  }

  // The rows are scaled to the same size, so that the choice of pivots does not depend on units.
  bool SparseSystem::factorize()
  {
    for (std::size_t row = 0; row < row_scales.size(); ++row)
    {
      double *first = band ? &band->values[row * BandMatrix::width]
                           : compressed->values + compressed->starts[row];
      const int n =
          band ? 2 * BandMatrix::reach + 1 : compressed->starts[row + 1] - compressed->starts[row];
      double sum = 0;
      for (int k = 0; k < n; ++k)
        sum += std::abs(first[k]);
      if (!std::isnormal(sum))
        return false;
      const double factor = row_scales[row] = 1 / sum;
      for (int k = 0; k < n; ++k)
        first[k] *= factor;
    }
    return band ? band->factorize() : compressed->solver.factorize();
  }

  void SparseSystem::scale(Vector &values) const
  {
    AssertDimension(values.size(), row_scales.size());
    for (std::size_t row = 0; row < values.size(); ++row)
      values[row] *= row_scales[row];
  }

  Vector SparseSystem::solve(Vector right_side)
  {
    scale(right_side);
    band ? band->solve(right_side.data()) : compressed->solver.solve(right_side.data());
    return right_side;
  }

  Vector SparseSystem::solve_transposed(Vector right_side)
  {
    AssertDimension(right_side.size(), row_scales.size());
    band ? band->solve_transposed(right_side.data())
         : compressed->solver.solve(right_side.data(), /*is_transposed=*/true);
    scale(right_side);
    return right_side;
  }
}
