#pragma once

#include <boltzsweep/discretization/distribution.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/vector.h>

#include <memory>

namespace boltzsweep
{
  /// The mesh and element as deal.II's objects, with x as the first coordinate and v as the second.
  /// They cost more than a solve, so they are built only where they are needed.
  class PhaseSpaceDofs
  {
  public:
    /// Build the triangulation and distribute the degrees of freedom.
    explicit PhaseSpaceDofs(const Mesh &mesh);

    /// The degrees of freedom.
    const dealii::DoFHandler<2> &dof_handler() const { return dofs; }

    /// The column of the mesh that holds `cell`.
    unsigned int column(const dealii::DoFHandler<2>::active_cell_iterator &cell) const
    {
      return cell->active_cell_index() % n_columns;
    }

    /// The row of the mesh that holds `cell`.
    unsigned int row(const dealii::DoFHandler<2>::active_cell_iterator &cell) const
    {
      return cell->active_cell_index() / n_columns;
    }

    /// The coefficients of `f` in deal.II's basis and order.
    dealii::Vector<double> to_vector(const Distribution &f) const;

    /// The inverse of to_vector().
    void from_vector(const dealii::Vector<double> &vector, Distribution &f) const;

  private:
    unsigned int n_columns;
    dealii::Triangulation<2> triangulation;
    std::unique_ptr<dealii::FiniteElement<2>> element;
    dealii::DoFHandler<2> dofs;
  };
}
