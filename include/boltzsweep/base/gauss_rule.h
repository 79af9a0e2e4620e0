#pragma once

#include <array>

namespace boltzsweep
{
  /// A point of a quadrature rule for the average over [-1, 1].
  struct QuadraturePoint
  {
    double position; ///< The cell coordinate, between -1 and 1.
    double weight;   ///< The weights add up to one.
  };

  /// The three-point Gauss rule, with which all data of the model are integrated.
  constexpr std::array<QuadraturePoint, 3> gauss_rule = {
      {{-0.7745966692414834, 5. / 18}, {0., 8. / 18}, {0.7745966692414834, 5. / 18}}};
}
