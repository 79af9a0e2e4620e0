#include "general_family/discretization/sparse_system.h"

#include <deal.II/base/exceptions.h>

DEAL_II_DISABLE_EXTRA_DIAGNOSTICS
#include <Amesos_Klu.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_Map.h>
#include <Epetra_SerialComm.h>
#include <Epetra_Vector.h>
DEAL_II_ENABLE_EXTRA_DIAGNOSTICS

#include <algorithm>
#include <cmath>

namespace boltzsweep::general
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

    void solve(const bool is_transposed, Vector &values)
    {
      Assert(is_factorized, dealii::ExcNotInitialized());
      AssertDimension(values.size(), row_scales.size());
      std::copy(values.begin(), values.end(), right_side.Values());
      solver.SetUseTranspose(is_transposed);
      solver.Solve();
      solution.ExtractCopy(values.data());
    }

    Epetra_Map map;
    Epetra_CrsMatrix matrix{Copy, map, map, 0};
    Epetra_Vector solution{map}, right_side{map};
    Epetra_LinearProblem problem{&matrix, &solution, &right_side};
    Amesos_Klu solver{problem};

    // The matrix's own compressed rows.
    int *starts = nullptr, *columns = nullptr;
    double *values = nullptr;

    Vector row_scales;
    bool is_analysed = false, is_factorized = false;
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
    implementation->is_factorized = false;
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
    self.is_analysed = self.is_analysed || self.solver.SymbolicFactorization() == 0;
    self.is_factorized = self.is_analysed && self.solver.NumericFactorization() == 0;
    return self.is_factorized;
  }

  Vector SparseSystem::solve(Vector right_side)
  {
    implementation->scale(right_side);
    implementation->solve(/*is_transposed=*/false, right_side);
    return right_side;
  }

  Vector SparseSystem::solve_transposed(Vector right_side)
  {
    implementation->solve(/*is_transposed=*/true, right_side);
    implementation->scale(right_side);
    return right_side;
  }
}
