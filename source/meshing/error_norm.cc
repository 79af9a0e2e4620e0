#include "meshing/error_norm.h"

#include "meshing/cartesian_triangulation.h"

#include <boltzsweep/base/gauss_rule.h>

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

namespace boltzsweep
{
  namespace
  {
    template <int dim>
    double squared_distance(const dealii::DoFHandler<dim> &dofs,
                            const dealii::Vector<double> &values,
                            const PointFunction<dim> &function)
    {
      dealii::Vector<double> by_cell(dofs.get_triangulation().n_active_cells());
      dealii::VectorTools::integrate_difference(
          dealii::MappingCartesian<dim>(), dofs, values,
          dealii::ScalarFunctionFromFunctionObject<dim>(function), by_cell,
          dealii::QGauss<dim>(dofs.get_fe().degree == 0 ? 1 : gauss_rule.size()),
          dealii::VectorTools::L2_norm);
      return by_cell.norm_sqr();
    }
  }

  void SquaredError::add(const double weight, const SquaredError &part)
  {
    of_error += weight * part.of_error;
    of_reference += weight * part.of_reference;
  }

  double SquaredError::relative(const Communicator &ranks) const
  {
    std::array squares = {of_error, of_reference};
    ranks.sum(squares.data(), squares.size());
    return std::sqrt(squares[1] > 0 ? squares[0] / squares[1] : squares[0]);
  }

  template <int dim>
  SquaredError squared_error(const dealii::DoFHandler<dim> &dofs,
                             const dealii::Vector<double> &values, const PointFunction<dim> &exact)
  {
    return {squared_distance(dofs, values, exact),
            squared_distance(dofs, dealii::Vector<double>(values.size()), exact)};
  }

  template <int dim>
  BoxFunction<dim>::BoxFunction(const std::array<Vector, dim> &nodes, const unsigned int degree)
      : dofs(triangulation)
  {
    AssertIndexRange(degree, 2);
    make_cartesian_triangulation<dim>(nodes, triangulation);
    dofs.distribute_dofs(dealii::FE_DGQ<dim>(degree));
    values.reinit(dofs.n_dofs());
  }

  template <int dim>
  BoxFunction<dim> &
  BoxFunction<dim>::set(const std::function<double(std::size_t, unsigned int)> &value)
  {
    std::vector<dealii::types::global_dof_index> indices(dofs.get_fe().n_dofs_per_cell());
    for (const auto &cell : dofs.active_cell_iterators())
    {
      cell->get_dof_indices(indices);
      for (unsigned int corner = 0; corner < indices.size(); ++corner)
        values[indices[corner]] = value(cell->active_cell_index(), corner);
    }
    return *this;
  }

  template <int dim>
  SquaredError BoxFunction<dim>::error_against(const PointFunction<dim> &exact) const
  {
    return squared_error(dofs, values, exact);
  }

  template <int dim>
  SquaredError BoxFunction<dim>::error_of(const PointFunction<dim> &approximation) const
  {
    return {squared_distance(dofs, values, approximation),
            squared_distance<dim>(dofs, values, [](const dealii::Point<dim> &) { return 0.; })};
  }

  template SquaredError squared_error(const dealii::DoFHandler<2> &, const dealii::Vector<double> &,
                                      const PointFunction<2> &);
  template class BoxFunction<1>;
  template class BoxFunction<2>;
}
