#include "general_family/discretization/distributed_system.h"

DEAL_II_DISABLE_EXTRA_DIAGNOSTICS
#include <Amesos.h>
#include <Epetra_FECrsMatrix.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
DEAL_II_ENABLE_EXTRA_DIAGNOSTICS

#include <cmath>
#include <exception>
#include <tuple>

namespace boltzsweep::general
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

    // MUMPS shares its work among the processes. KLU works on the first, and starts faster.
    std::unique_ptr<Amesos_BaseSolver> make_solver(const Epetra_LinearProblem &problem)
    {
      Amesos factory;
      const bool is_shared =
          problem.GetMatrix()->Comm().NumProc() > 1 && factory.Query("Amesos_Mumps");
      std::unique_ptr<Amesos_BaseSolver> solver(
          factory.Create(is_shared ? "Amesos_Mumps" : "Amesos_Klu", problem));

      // The unknowns span many decades, so the largest entry of a column says nothing. Pivots on
      // the diagonal do not depend on the scales, and keep small unknowns accurate.
      Teuchos::ParameterList parameters;
      parameters.set("MaxProcs", problem.GetMatrix()->Comm().NumProc());
      Teuchos::ParameterList &mumps = parameters.sublist("mumps");
      mumps.set("CNTL(1)", 0.); // any diagonal entry will do as a pivot
      mumps.set("ICNTL(6)", 0); // no permutation of the columns
      mumps.set("ICNTL(7)",
                2); // the ordering AMF; the default one may leave all work to one process
      mumps.set("ICNTL(8)", 0);  // no scaling
      mumps.set("ICNTL(13)", 1); // no ScaLAPACK, which would choose its own pivots
      solver->SetParameters(parameters);
      return solver;
    }
  }

  struct DistributedSystem::Implementation
  {
    explicit Implementation(const Epetra_Map &map) : map(map) {}

    Epetra_Map map;
    Epetra_FECrsMatrix matrix{Copy, map, 0};
    Epetra_Vector solution{map}, right_side{map};
    Epetra_LinearProblem problem{&matrix, &solution, &right_side};
    std::unique_ptr<Amesos_BaseSolver> solver = make_solver(problem);
  };

  DistributedSystem::DistributedSystem(const Communicator &ranks, const dealii::IndexSet &own_rows)
      : ranks(ranks),
        implementation(std::make_unique<Implementation>(map_of(ranks, own_rows)))
  {
  }

  // To end MUMPS takes all processes, so one that has failed alone would wait for ever.
  DistributedSystem::~DistributedSystem()
  {
    if (std::uncaught_exceptions() > 0 && ranks.size() > 1)
      std::ignore = implementation->solver.release();
  }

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
    is_factorized = std::isfinite(self.matrix.NormFrobenius());
    if (is_factorized && !is_analysed)
      is_analysed = !ranks.any(self.solver->SymbolicFactorization() != 0);
    is_factorized =
        is_factorized && is_analysed && !ranks.any(self.solver->NumericFactorization() != 0);
    self.matrix.PutScalar(0);
  }

  Vector DistributedSystem::solve(Vector load)
  {
    Implementation &self = *implementation;
    AssertDimension(int(load.size()), self.map.NumGlobalElements());
    if (!is_factorized)
      return Vector(load.size(), std::nan(""));
    ranks.sum(load.data(), load.size());
    for (int k = 0; k < self.map.NumMyElements(); ++k)
      self.right_side[k] = load[self.map.GID(k)];
    self.solver->Solve();
    Vector solution(load.size());
    for (int k = 0; k < self.map.NumMyElements(); ++k)
      solution[self.map.GID(k)] = self.solution[k];
    ranks.sum(solution.data(), solution.size());
    return solution;
  }
}
