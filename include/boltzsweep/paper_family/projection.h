#pragma once

#include <boltzsweep/base/gauss_rule.h>
#include <boltzsweep/model/function.h>
#include <boltzsweep/paper_family/distribution.h>

namespace boltzsweep
{
  /// A function of x at `time`, as a CellCoefficient for each column. A function that is constant
  /// in a column gives an exactly constant coefficient there.
  std::vector<CellCoefficient> project_coefficient(const Mesh &mesh, const Function &function,
                                                   double time);

  /// The L² projection of a function of x at `time` on linear functions in each column.
  Profile project_in_x(const Mesh &mesh, const Function &function, double time);

  /// The L² projection of a function of v on linear functions in each row.
  Profile project_in_v(const Mesh &mesh, const std::function<double(double)> &function);

  /// The projection of the Maxwellian, scaled so that its integral is exactly one. Otherwise
  /// collisions would create or lose mass, at ω/ε² times the defect.
  Profile project_maxwellian(const Mesh &mesh, double thermal_velocity);

  /// Add the projection of a function of x and v at `time` to `f`.
  void add_projection(const Mesh &mesh, const Function &function, double time, Distribution &f);

  /// Add the projection of the product of a profile in x and one in v to `f`.
  void add_product(const Profile &in_x, const Profile &in_v, Distribution &f);
}
