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
  struct SparseSystem::Implementation
  {
    explicit Implementation(const int size) : map(size, 0, Epetra_SerialComm()), row_scales(size) {}

    void scale(Vector &values) const
    {
      AssertDimension(values.size(), row_scales.size());
      for (std::size_t row = 0; row < values.size(); ++row)
        values[row] *= row_scales[row];
    }

    Epetra_Map map;
    Epetra_CrsMatrix matrix{Copy, map, map, 0};
    DirectSolver solver{matrix};

    // The matrix's own compressed rows.
    int *starts = nullptr, *columns = nullptr;
    double *values = nullptr;

    Vector row_scales;
  };

  SparseSystem::SparseSystem(Pattern pattern)
      : implementation(std::make_unique<Implementation>(pattern.size()))
  {
    Implementation &self = *implementation;
    for (int row = 0; row < int(pattern.size()); ++row)
    {
      std::vector<int> &columns = pattern[row];
      columns.push_back(row);
      std::sort(columns.begin(), columns.end());
      columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
      self.matrix.InsertGlobalValues(row, int(columns.size()), Vector(columns.size()).data(),
                                     columns.data());
    }
    self.matrix.FillComplete();
    self.matrix.ExtractCrsDataPointers(self.starts, self.columns, self.values);
    Assert(self.values != nullptr, dealii::ExcInternalError());
  }

  SparseSystem::~SparseSystem() = default;

  void SparseSystem::set_zero()
  {
    implementation->matrix.PutScalar(0);
  }

  void SparseSystem::add(const unsigned int row, const unsigned int column, const double value)
  {
    Implementation &self = *implementation;
    AssertIndexRange(row, self.row_scales.size());
    int entry = self.starts[row];
    while (entry < self.starts[row + 1] && self.columns[entry] != int(column))
      ++entry;
    Assert(entry < self.starts[row + 1], dealii::ExcMessage("The pattern lacks this entry."));
    self.values[entry] += value;
  }

  // The rows are scaled to the same size, so that the choice of pivots does not depend on units.
  bool SparseSystem::factorize()
  {
    Implementation &self = *implementation;
    for (std::size_t row = 0; row < self.row_scales.size(); ++row)
    {
      double sum = 0;
      for (int entry = self.starts[row]; entry < self.starts[row + 1]; ++entry)
        sum += std::abs(self.values[entry]);
      if (!std::isnormal(sum))
        return false;
      self.row_scales[row] = 1 / sum;
      for (int entry = self.starts[row]; entry < self.starts[row + 1]; ++entry)
        self.values[entry] *= self.row_scales[row];
    }
    return self.solver.factorize();
  }

  Vector SparseSystem::solve(Vector right_side)
  {
    implementation->scale(right_side);
    implementation->solver.solve(right_side.data());
    return right_side;
  }

  Vector SparseSystem::solve_transposed(Vector right_side)
  {
    AssertDimension(right_side.size(), implementation->row_scales.size());
    implementation->solver.solve(right_side.data(), /*is_transposed=*/true);
    implementation->scale(right_side);
    return right_side;
  }
}
