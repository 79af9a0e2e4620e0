#pragma once

#include <boltzsweep/discretization/distribution.h>
#include <boltzsweep/model/function.h>

#include <array>

namespace boltzsweep
{
  /// A point of a quadrature rule for the average over [-1, 1].
  struct QuadraturePoint
  {
    double position; ///< ξ or η.
    double weight;   ///< The weights add up to one.
  };

  /// The three-point Gauss rule, which integrates all data.
  constexpr std::array<QuadraturePoint, 3> gauss_rule = {
      {{-0.7745966692414834, 5. / 18}, {0., 8. / 18}, {0.7745966692414834, 5. / 18}}};

  /// A function of x at `time` as a coefficient, column by column. A constant stays exactly one.
  std::vector<CellCoefficient> project_coefficient(const Mesh &mesh, const Function &function,
                                                   double time);

  /// The projection of a function of x at `time`.
  Profile project_in_x(const Mesh &mesh, const Function &function, double time);

  /// The projection of a function of v.
  Profile project_in_v(const Mesh &mesh, const std::function<double(double)> &function);

  /// The projection of the Maxwellian, scaled to the integral one: collisions multiply any defect
  /// by ω/ε² into lost mass.
  Profile project_maxwellian(const Mesh &mesh, double thermal_velocity);

  /// Add the projection of a function of x and v at `time` to `f`.
  void add_projection(const Mesh &mesh, const Function &function, double time, Distribution &f);

  /// Add the projection of the product of a profile in x and one in v to `f`.
  void add_product(const Profile &in_x, const Profile &in_v, Distribution &f);
}
