#pragma once

#include <boltzsweep/base/communicator.h>
#include <boltzsweep/base/linear.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/vector.h>

#include <functional>

// Relative errors in the L² norm, which deal.II integrates.
namespace boltzsweep
{
  template <int dim>
  using PointFunction = std::function<double(const dealii::Point<dim> &)>;

  // The squares of the norms of an error and of its reference. They add up over a domain's parts.
  struct SquaredError
  {
    double of_error = 0, of_reference = 0;

    void add(double weight, const SquaredError &part);

    // Over the parts of all `ranks`. It is absolute if the reference is zero.
    double relative(const Communicator &ranks = {}) const;
  };

  // On a Cartesian mesh. A constant in each cell is of second order only at the centre, so it is
  // compared there.
  template <int dim>
  SquaredError squared_error(const dealii::DoFHandler<dim> &dofs,
                             const dealii::Vector<double> &values, const PointFunction<dim> &exact);

  // A function that is constant or multilinear in each of the boxes between some nodes.
  template <int dim>
  class BoxFunction
  {
  public:
    BoxFunction(const std::array<Vector, dim> &nodes, unsigned int degree);

    // Boxes and corners count along the first axis first. A constant has only the corner 0.
    BoxFunction &set(const std::function<double(std::size_t box, unsigned int corner)> &value);

    SquaredError error_against(const PointFunction<dim> &exact) const;
    SquaredError error_of(const PointFunction<dim> &approximation) const;

  private:
    dealii::Triangulation<dim> triangulation;
    dealii::DoFHandler<dim> dofs;
    dealii::Vector<double> values;
  };
}
