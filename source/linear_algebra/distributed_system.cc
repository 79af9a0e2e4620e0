#include "linear_algebra/distributed_system.h"

#include "linear_algebra/direct_solver.h"

DEAL_II_DISABLE_EXTRA_DIAGNOSTICS
#include <Epetra_FECrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
DEAL_II_ENABLE_EXTRA_DIAGNOSTICS

#include <cmath>

namespace boltzsweep
{
  namespace
  {
    Epetra_Map map_of(const Communicator &ranks, const dealii::IndexSet &own_rows)
    {
      DistributedSystem::Indices rows;
      for (const auto row : own_rows)
        rows.push_back(int(row));
      return {int(own_rows.size()), int(rows.size()), rows.data(), 0,
              Epetra_MpiComm(MPI_Comm_f2c(ranks.handle()))};
    }
  }

  struct DistributedSystem::Implementation
  {
    Implementation(const Communicator &ranks, const Epetra_Map &map)
        : map(map),
          solver(matrix, ranks)
    {
    }

    Epetra_Map map;
    Epetra_FECrsMatrix matrix{Copy, map, 0};
    DirectSolver solver;
  };

  DistributedSystem::DistributedSystem(const Communicator &ranks, const dealii::IndexSet &own_rows)
      : ranks(ranks),
        implementation(std::make_unique<Implementation>(ranks, map_of(ranks, own_rows)))
  {
  }

  DistributedSystem::~DistributedSystem() = default;

  void DistributedSystem::add(const Indices &rows, const Indices &columns, const double *values)
  {
    Epetra_FECrsMatrix &matrix = implementation->matrix;
    const int n_rows = int(rows.size());
    const int n_columns = int(columns.size());
    [[maybe_unused]] const int status =
        matrix.Filled() ? matrix.SumIntoGlobalValues(n_rows, rows.data(), n_columns, columns.data(),
                                                     values, Epetra_FECrsMatrix::ROW_MAJOR)
                        : matrix.InsertGlobalValues(n_rows, rows.data(), n_columns, columns.data(),
                                                    values, Epetra_FECrsMatrix::ROW_MAJOR);
    Assert(status >= 0, dealii::ExcInternalError());
  }

  void DistributedSystem::factorize()
  {
    Implementation &self = *implementation;
    self.matrix.GlobalAssemble();
    is_factorized = std::isfinite(self.matrix.NormFrobenius()) && self.solver.factorize();
    self.matrix.PutScalar(0);
  }

  Vector DistributedSystem::solve(Vector load)
  {
    Implementation &self = *implementation;
    AssertDimension(int(load.size()), self.map.NumGlobalElements());
    if (!is_factorized)
      return Vector(load.size(), std::nan(""));
    ranks.sum(load.data(), load.size());
    Vector own(self.map.NumMyElements());
    for (std::size_t k = 0; k < own.size(); ++k)
      own[k] = load[self.map.GID(int(k))];
    self.solver.solve(own.data());
    Vector solution(load.size());
    for (std::size_t k = 0; k < own.size(); ++k)
      solution[self.map.GID(int(k))] = own[k];
    ranks.sum(solution.data(), solution.size());
    return solution;
  }
}
