#pragma once

#include <boltzsweep/paper_family/distribution.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/vector.h>

#include <functional>
#include <memory>

namespace boltzsweep
{
  /// The mesh and element as deal.II's objects, with x as the first coordinate and v as the second.
  /// They carry the VTU files of phase space, the error norms and the assembled operator. Building
  /// them costs more than a solve, so a run that needs none of these builds none.
  class PhaseSpaceDofs
  {
  public:
    /// Build the triangulation and distribute the degrees of freedom.
    explicit PhaseSpaceDofs(const Mesh &mesh);

    /// The same for any ascending faces along x and along v.
    PhaseSpaceDofs(const Vector &x_nodes, const Vector &v_nodes, Element element);

    /// deal.II's numbering of the degrees of freedom, which also gives the triangulation.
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

    /// The same for the function that is `on_cell(column, row)` in each cell.
    dealii::Vector<double>
    to_vector(const std::function<Bilinear(unsigned int, unsigned int)> &on_cell) const;

    /// The inverse of to_vector().
    void from_vector(const dealii::Vector<double> &vector, Distribution &f) const;

  private:
    unsigned int n_columns;
    dealii::Triangulation<2> triangulation;
    std::unique_ptr<dealii::FiniteElement<2>> element;
    dealii::DoFHandler<2> dofs;
  };
}
