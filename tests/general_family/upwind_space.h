#pragma once

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

#include <Eigen/SparseCore>

// Discontinuous functions on a Cartesian mesh, with upwind derivatives that deal.II assembles from
// the weak form. All matrices are multiplied by the inverse of the mass matrix.
template <int dim>
class UpwindSpace
{
public:
  using Matrix = Eigen::SparseMatrix<double>;

  struct Dof
  {
    dealii::Point<dim> point, centre; // its support point, and the centre of its cell
  };

  // The derivative of u along a flow is within u + across_zero u − entrance g, where g is what
  // enters through the boundary. If g is given at the coordinate zero too, `entrance_at_zero` takes
  // the place of `across_zero`.
  struct Derivative
  {
    Matrix within, across_zero, entrance, entrance_at_zero;
  };

  UpwindSpace(const std::array<std::vector<double>, dim> &nodes, const dealii::FE_DGQ<dim> &element)
  {
    std::vector<std::vector<double>> widths(dim);
    dealii::Point<dim> lower, upper;
    for (unsigned int axis = 0; axis < dim; ++axis)
    {
      lower[axis] = nodes[axis].front();
      upper[axis] = nodes[axis].back();
      for (std::size_t k = 1; k < nodes[axis].size(); ++k)
        widths[axis].push_back(nodes[axis][k] - nodes[axis][k - 1]);
    }
    dealii::GridGenerator::subdivided_hyper_rectangle(mesh, widths, lower, upper);
    handler.distribute_dofs(element);
    dofs.resize(handler.n_dofs());
    for (const Cell &cell : handler.active_cell_iterators())
      for (unsigned int i = 0; i < element.n_dofs_per_cell(); ++i)
      {
        Dof &dof = dofs[indices_of(cell)[i]] = {cell->vertex(0), cell->center()};
        for (unsigned int axis = 0; axis < dim; ++axis)
          dof.point[axis] += element.unit_support_point(i)[axis] * cell->extent_in_direction(axis);
      }
  }

  // Of a flow with unit speed that enters each cell at that side. Lumping is integration by the
  // trapezoidal rule.
  Derivative derivative(const unsigned int axis, const unsigned int side,
                        const bool is_lumped = false) const
  {
    using namespace dealii;
    const FiniteElement<dim> &element = handler.get_fe();
    const Quadrature<1> rule = is_lumped ? Quadrature<1>(QTrapezoid<1>()) : QGauss<1>(2);
    Quadrature<dim - 1> on_faces = QGauss<dim - 1>(2);
    if constexpr (dim > 1)
      on_faces = rule;
    FEValues<dim> inside(element, Quadrature<dim>(rule),
                         update_values | update_gradients | update_JxW_values);
    FEFaceValues<dim> here(element, on_faces, update_values | update_JxW_values);
    FEFaceValues<dim> there(element, on_faces, update_values);
    const unsigned int inlet = 2 * axis + side;
    const auto values_of = [](const auto &values)
    {
      return [&values](const unsigned int i, const unsigned int q)
      { return values.shape_value(i, q); };
    };

    Entries within, across_zero, entrance, entrance_at_zero;
    for (const Cell &cell : handler.active_cell_iterators())
    {
      inside.reinit(cell);
      FullMatrix<double> inverse_mass = integrals(inside, values_of(inside), values_of(inside));
      inverse_mass.gauss_jordan();
      const auto add = [&](const double factor, const FullMatrix<double> &weak, const Cell &trial,
                           Entries &entries)
      {
        FullMatrix<double> strong(weak.m());
        inverse_mass.mmult(strong, weak);
        for (unsigned int i = 0; i < weak.m(); ++i)
          for (unsigned int j = 0; j < weak.n(); ++j)
            entries.emplace_back(indices_of(cell)[i], indices_of(trial)[j], factor * strong(i, j));
      };
      const auto slopes = [&](const unsigned int i, const unsigned int q)
      { return inside.shape_grad(i, q)[axis]; };
      add(side == 0 ? -1 : 1, integrals(inside, slopes, values_of(inside)), cell, within);

      here.reinit(cell, inlet ^ 1U);
      add(1, integrals(here, values_of(here), values_of(here)), cell, within);

      here.reinit(cell, inlet);
      const FullMatrix<double> on_inlet = integrals(here, values_of(here), values_of(here));
      if (cell->at_boundary(inlet))
      {
        add(1, on_inlet, cell, entrance);
        continue;
      }
      const bool is_at_zero = std::abs(cell->face(inlet)->center()[axis]) < 1e-9;
      there.reinit(cell->neighbor(inlet), inlet ^ 1U);
      add(-1, integrals(here, values_of(here), values_of(there)), cell->neighbor(inlet),
          is_at_zero ? across_zero : within);
      if (is_at_zero)
        add(1, on_inlet, cell, entrance_at_zero);
    }
    return {matrix_of(within), matrix_of(across_zero), matrix_of(entrance),
            matrix_of(entrance_at_zero)};
  }

  // Evaluates a function where each support point lands if it is moved to that face of its cell.
  Matrix on_face(const unsigned int axis, const unsigned int side) const
  {
    const dealii::FiniteElement<dim> &element = handler.get_fe();
    Entries entries;
    for (const Cell &cell : handler.active_cell_iterators())
      for (unsigned int i = 0; i < element.n_dofs_per_cell(); ++i)
      {
        dealii::Point<dim> point = element.unit_support_point(i);
        point[axis] = side;
        for (unsigned int j = 0; j < element.n_dofs_per_cell(); ++j)
          entries.emplace_back(indices_of(cell)[i], indices_of(cell)[j],
                               element.shape_value(j, point));
      }
    return matrix_of(entries);
  }

  std::vector<Dof> dofs;

private:
  using Cell = typename dealii::DoFHandler<dim>::cell_iterator;
  using Entries = std::vector<Eigen::Triplet<double>>;

  static std::vector<dealii::types::global_dof_index> indices_of(const Cell &cell)
  {
    std::vector<dealii::types::global_dof_index> indices(cell->get_fe().n_dofs_per_cell());
    cell->get_dof_indices(indices);
    return indices;
  }

  template <typename Test, typename Trial>
  static dealii::FullMatrix<double> integrals(const dealii::FEValuesBase<dim> &values,
                                              const Test &test, const Trial &trial)
  {
    dealii::FullMatrix<double> matrix(values.dofs_per_cell);
    for (const unsigned int i : values.dof_indices())
      for (const unsigned int j : values.dof_indices())
        for (const unsigned int q : values.quadrature_point_indices())
          matrix(i, j) += test(i, q) * trial(j, q) * values.JxW(q);
    return matrix;
  }

  Matrix matrix_of(const Entries &entries) const
  {
    Matrix matrix(handler.n_dofs(), handler.n_dofs());
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
  }

  dealii::Triangulation<dim> mesh;
  dealii::DoFHandler<dim> handler{mesh};
};
