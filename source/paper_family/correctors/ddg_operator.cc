#include <boltzsweep/paper_family/ddg_operator.h>

#include "drift_diffusion/ddg_forms.h"

#include <deal.II/fe/fe_dgp.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <limits>

namespace boltzsweep
{
  namespace
  {
    using namespace ddg;

    // FE_DGP's second shape function is √3 ξ, so its coefficient times this is the slope of a
    // Linear.
    const double slope_scale = std::sqrt(3.);
  }

  struct DdgOperator::Implementation
  {
    void add(const Cell &test, const Cell &trial, const Block &block)
    {
      for (unsigned int a = 0; a < 2; ++a)
        matrix.add(test.dofs[a], 2, trial.dofs.data(), block[a].data(),
                   /*elide_zero_values=*/false);
    }

    void add_face(const std::initializer_list<Side> sides)
    {
      for (const Side &test : sides)
        for (const Side &trial : sides)
          add(test.cell, trial.cell, face_block(sides, test, trial));
    }

    std::vector<Cell> cells;
    bool periodic = false;
    dealii::TrilinosWrappers::SparseMatrix matrix;
  };

  DdgOperator::DdgOperator(const Mesh &mesh, const bool periodic)
      : implementation(new Implementation)
  {
    Implementation &self = *implementation;
    self.cells = integrate_cells(mesh.nodes(), dealii::FE_DGP<1>(1));
    self.periodic = periodic;

    const std::size_t n = self.cells.size();
    dealii::DynamicSparsityPattern pattern(2 * n);
    for (std::size_t i = 0; i < n; ++i)
      for (const std::size_t neighbour : {(i + n - 1) % n, i, (i + 1) % n})
        for (const auto row : self.cells[i].dofs)
          for (const auto column : self.cells[neighbour].dofs)
            pattern.add(row, column);
    self.matrix.reinit(pattern);
  }

  DdgOperator::~DdgOperator() = default;

  Profile DdgOperator::solve(const double shift, const Vector &diffusion, const Vector &drift,
                             const Profile &source)
  {
    Implementation &self = *implementation;
    const std::size_t n = self.cells.size();
    const auto side = [&](const std::size_t i, const unsigned int face) {
      return Side{self.cells[i], face, diffusion[i], drift[i]};
    };

    self.matrix = 0;
    dealii::Vector<double> load(2 * n);
    for (std::size_t i = 0; i < n; ++i)
    {
      const Cell &cell = self.cells[i];
      for (unsigned int a = 0; a < 2; ++a)
        load[cell.dofs[a]] =
            cell.mass[a][0] * source[i].mean + cell.mass[a][1] * source[i].slope / slope_scale;
      self.add(cell, cell, cell.block(shift, diffusion[i], drift[i]));
      if (i + 1 < n || self.periodic)
        self.add_face({side(i, right_face), side((i + 1) % n, left_face)});
    }
    if (!self.periodic)
    {
      self.add_face({side(0, left_face)});
      self.add_face({side(n - 1, right_face)});
    }
    self.matrix.compress(dealii::VectorOperation::add);

    dealii::Vector<double> solution(2 * n);
    dealii::SolverControl control(/*n=*/1, /*tol=*/0, /*log_history=*/false, /*log_result=*/false);
    using Solver = dealii::TrilinosWrappers::SolverDirect;
    try
    {
      Solver(control, Solver::AdditionalData()).solve(self.matrix, solution, load);
    }
    catch (const Solver::ExcTrilinosError &)
    {
      // Only the field of a diverging iteration makes the matrix singular.
      return Profile(n, {std::numeric_limits<double>::quiet_NaN(), 0});
    }

    Profile result;
    for (const Cell &cell : self.cells)
      result.push_back({solution[cell.dofs[0]], slope_scale * solution[cell.dofs[1]]});
    return result;
  }
}
