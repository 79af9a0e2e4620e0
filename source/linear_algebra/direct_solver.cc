#include "linear_algebra/direct_solver.h"

#include "base/machine.h"

#include <boltzsweep/base/linear.h>

#include <deal.II/base/exceptions.h>

DEAL_II_DISABLE_EXTRA_DIAGNOSTICS
#include <Amesos_Klu.h>
#include <Epetra_BLAS.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_Vector.h>
#ifdef HAVE_AMESOS_MUMPS
#include <Amesos_Mumps.h>
#endif
DEAL_II_ENABLE_EXTRA_DIAGNOSTICS

#include <sys/mman.h>

#include <algorithm>
#include <exception>
#include <tuple>
#include <utility>

namespace boltzsweep
{
  namespace
  {
#ifdef HAVE_AMESOS_MUMPS
    // OpenBLAS maps a large buffer at its first product and keeps it. If the addresses have run
    // out by then, it tries again for ever. So that product comes now, once there is room.
    void reserve_blas_buffer(const Communicator &ranks)
    {
      static bool is_reserved = false;
      void *room = is_reserved ? nullptr
                               : mmap(nullptr, blas_buffer_bytes, PROT_NONE,
                                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      if (ranks.any(room == MAP_FAILED))
        throw std::bad_alloc();
      if (std::exchange(is_reserved, true))
        return;
      munmap(room, blas_buffer_bytes);
      constexpr int n = 128; // smaller products take no buffer
      const Vector factor(n * n);
      Vector product(n * n);
      Epetra_BLAS().GEMM('N', 'N', n, n, n, 1., factor.data(), n, factor.data(), n, 0.,
                         product.data(), n);
    }

    class Mumps : public Amesos_Mumps
    {
    public:
      Mumps(const Epetra_LinearProblem &problem, const Communicator &ranks) : Amesos_Mumps(problem)
      {
        reserve_blas_buffer(ranks);
        MaxProcs_ = int(ranks.size()); // the parameter "MaxProcs" does not reach this member

        // The unknowns span many decades, so the largest entry of a column says nothing. Pivots on
        // the diagonal do not depend on the scales, and keep small unknowns accurate.
        SetCNTL(1, 0);   // any diagonal entry will do as a pivot
        SetICNTL(6, 0);  // no permutation of the columns
        SetICNTL(7, 2);  // the ordering AMF; the default one may leave all work to one process
        SetICNTL(8, 0);  // no scaling
        SetICNTL(13, 1); // no ScaLAPACK, which would choose its own pivots
      }

      int SymbolicFactorization() override
      {
        return reviewed(Amesos_Mumps::SymbolicFactorization());
      }

      // MUMPS sizes its work space by an estimate, which it may find too low.
      int NumericFactorization() override
      {
        constexpr int most_percent = 2000;
        int status = Amesos_Mumps::NumericFactorization();
        while (status != 0 && lacks_work_space(code()) && MDS.icntl[13] < most_percent)
        {
          MDS.icntl[13] = 2 * MDS.icntl[13] + 20; // ICNTL(14), the percent beyond the estimate
          SetICNTL(14, MDS.icntl[13]);
          status = Amesos_Mumps::NumericFactorization();
        }
        return reviewed(status);
      }

      int Solve() override { return reviewed(Amesos_Mumps::Solve()); }

    private:
      // INFOG(1), which is the same in all processes. MUMPS' manual explains the values.
      int code() { return GetINFOG()[0]; }

      static bool lacks_work_space(const int code)
      {
        return code == -8 || code == -9 || code == -17 || code == -20;
      }

      // Only a singular matrix is the fault of the iteration.
      int reviewed(const int status)
      {
        if (code() >= 0 || code() == -6 || code() == -10)
          return status;
        if (code() == -5 || code() == -7 || code() == -13 || code() == -19)
          throw std::bad_alloc();
        throw std::runtime_error(
            "the sparse solver MUMPS failed with INFOG(1) = " + std::to_string(code()) +
            " and INFOG(2) = " + std::to_string(GetINFOG()[1]) + "; try another number of ranks");
      }
    };
#endif

    // MUMPS shares its work among the processes. KLU works on the first, and starts faster.
    std::unique_ptr<Amesos_BaseSolver> make_solver(const Epetra_LinearProblem &problem,
                                                   [[maybe_unused]] const Communicator &ranks)
    {
#ifdef HAVE_AMESOS_MUMPS
      if (ranks.size() > 1)
        return std::make_unique<Mumps>(problem, ranks);
#endif
      return std::make_unique<Amesos_Klu>(problem);
    }
  }

  struct DirectSolver::Implementation
  {
    Implementation(Epetra_CrsMatrix &matrix, const Communicator &ranks)
        : solution(matrix.RowMap()),
          right_side(matrix.RowMap()),
          problem(&matrix, &solution, &right_side),
          solver(make_solver(problem, ranks))
    {
    }

    Epetra_Vector solution, right_side;
    Epetra_LinearProblem problem;
    std::unique_ptr<Amesos_BaseSolver> solver;
  };

  DirectSolver::DirectSolver(Epetra_CrsMatrix &matrix, const Communicator &ranks)
      : ranks(ranks),
        implementation(std::make_unique<Implementation>(matrix, ranks))
  {
  }

  // To end MUMPS takes all processes, so one that has failed alone would wait for ever.
  DirectSolver::~DirectSolver()
  {
    if (std::uncaught_exceptions() > 0 && ranks.size() > 1)
      std::ignore = implementation->solver.release();
  }

  bool DirectSolver::factorize()
  {
    Amesos_BaseSolver &solver = *implementation->solver;
    is_analysed = is_analysed || !ranks.any(solver.SymbolicFactorization() != 0);
    is_factorized = is_analysed && !ranks.any(solver.NumericFactorization() != 0);
    return is_factorized;
  }

  void DirectSolver::solve(double *values, const bool is_transposed)
  {
    Assert(is_factorized, dealii::ExcNotInitialized());
    Implementation &self = *implementation;
    std::copy_n(values, self.right_side.MyLength(), self.right_side.Values());
    self.solver->SetUseTranspose(is_transposed);
    self.solver->Solve();
    std::copy_n(self.solution.Values(), self.solution.MyLength(), values);
  }
}
