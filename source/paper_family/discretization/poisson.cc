#include <boltzsweep/paper_family/poisson.h>

#include "meshing/cartesian_triangulation.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <array>

namespace boltzsweep
{
  using namespace dealii;

  // The solution is the part of Φ that vanishes at both ends; the rest is linear.
  struct PoissonSolver::Implementation
  {
    // What a column adds to the equations of its two faces.
    struct Cell
    {
      std::array<types::global_dof_index, 2> dofs;
      std::array<Linear, 2> loads;     // for a unit mean and a unit slope of the charge
      std::array<double, 2> stiffness; // the matrix times a potential of unit gradient
      double inverse_width;

      double load(const unsigned int side, const Linear &charge) const
      {
        return loads[side].mean * charge.mean + loads[side].slope * charge.slope;
      }
    };

    std::vector<Cell> cells;
    double length = 0;
    TrilinosWrappers::SparseMatrix matrix;
    TrilinosWrappers::MPI::Vector load, potential;
    SolverControl control;
    TrilinosWrappers::SolverDirect solver{control,
                                          TrilinosWrappers::SolverDirect::AdditionalData()};
  };

  PoissonSolver::PoissonSolver(const Mesh &mesh) : implementation(new Implementation)
  {
    Implementation &self = *implementation;
    Triangulation<1> triangulation;
    make_cartesian_triangulation<1>({mesh.nodes()}, triangulation);
    const FE_Q<1> element(1);
    DoFHandler<1> dof_handler(triangulation);
    dof_handler.distribute_dofs(element);

    const IndexSet all = complete_index_set(dof_handler.n_dofs());
    DynamicSparsityPattern pattern(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, pattern);
    TrilinosWrappers::SparseMatrix &matrix = self.matrix;
    matrix.reinit(all, pattern, MPI_COMM_SELF);
    const QGauss<1> quadrature(2);
    FEValues<1> values(element, quadrature, update_values | update_gradients | update_JxW_values);
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      values.reinit(cell);
      Implementation::Cell data = {};
      data.dofs = {cell->vertex_dof_index(0, 0), cell->vertex_dof_index(1, 0)};
      data.inverse_width = values.shape_grad(1, 0)[0];
      for (const unsigned int a : values.dof_indices())
      {
        std::array<double, 2> matrix_row = {};
        for (const unsigned int q : values.quadrature_point_indices())
        {
          const Linear charge_basis = {1, 2 * quadrature.point(q)[0] - 1};
          data.loads[a] += -values.shape_value(a, q) * values.JxW(q) * charge_basis;
          for (const unsigned int b : values.dof_indices())
            matrix_row[b] += values.shape_grad(a, q) * values.shape_grad(b, q) * values.JxW(q);
        }
        data.stiffness[a] = matrix_row[1] / data.inverse_width;

        // The potential at an end is given, so its row and column are those of the identity.
        for (const unsigned int b : values.dof_indices())
          if (!cell->at_boundary(a) && !cell->at_boundary(b))
            matrix.add(data.dofs[a], data.dofs[b], matrix_row[b]);
          else if (a == b)
            matrix.add(data.dofs[a], data.dofs[a], 1.);
      }
      self.cells.push_back(data);
    }
    matrix.compress(VectorOperation::add);

    self.length = mesh.length();
    self.load.reinit(all, MPI_COMM_SELF);
    self.potential.reinit(all, MPI_COMM_SELF);
    self.solver.initialize(self.matrix);
  }

  PoissonSolver::~PoissonSolver() = default;

  void PoissonSolver::solve(const Profile &charge, const double potential_rise, Vector &field)
  {
    Implementation &self = *implementation;
    AssertDimension(charge.size(), self.cells.size());
    double *load = self.load.begin();
    std::fill(load, self.load.end(), 0.);
    for (std::size_t i = 0; i < self.cells.size(); ++i)
      for (const unsigned int side : {0, 1})
        load[self.cells[i].dofs[side]] += self.cells[i].load(side, charge[i]);
    load[self.cells.front().dofs[0]] = load[self.cells.back().dofs[1]] = 0;

    self.solver.solve(self.potential, self.load);

    const double *potential = self.potential.begin();
    field.assign(self.cells.size(), potential_rise / self.length);
    for (std::size_t i = 0; i < self.cells.size(); ++i)
      field[i] += self.cells[i].inverse_width *
                  (potential[self.cells[i].dofs[1]] - potential[self.cells[i].dofs[0]]);
  }

  void PoissonSolver::residual(const Profile &charge, const Vector &field, Vector &at_faces) const
  {
    const auto &cells = implementation->cells;
    AssertDimension(charge.size(), cells.size());
    AssertDimension(field.size(), cells.size());
    at_faces.assign(cells.size() + 1, 0);
    for (std::size_t i = 0; i < cells.size(); ++i)
      for (const unsigned int side : {0, 1})
        at_faces[i + side] += cells[i].stiffness[side] * field[i] - cells[i].load(side, charge[i]);
  }
}
