#pragma once

#include "general_family/discretization/problem.h"

// Scaled units let formulas of the position and the velocity stand for f. Here they are projected
// on the mesh, in thermal units.
namespace boltzsweep::general
{
  // The velocity of a momentum point, in the model's unit, with the place and time of `point`.
  template <int dim>
  PhasePoint with_velocity(const Problem<dim> &problem, PhasePoint point,
                           const unsigned int quadrant, const std::size_t number)
  {
    const auto along = [&](const unsigned int axis)
    {
      return direction_of(quadrant, axis) * problem.setup.model.alpha *
             problem.momenta.momenta[axis][number];
    };
    point.vx = along(0);
    point.vy = dim > 1 ? along(dim - 1) : 0;
    return point;
  }

  // `function` at `time` times `factor`, in the order of State::f.
  template <int dim>
  Vector project_distribution(const Problem<dim> &problem, const Function &function, double time,
                              double factor = 1);

  // What enters through the contact faces, in the order of Problem::first_on_face().
  template <int dim>
  Vector project_inflow(const Problem<dim> &problem, const Function &function, double time);
}
