#include "general_family/adaptivity/plane_estimate.h"

#include "calculation/terminal_values.h"

namespace boltzsweep::general
{
  namespace
  {
    PlaneNodes nodes_in(const Grid &grid)
    {
      return {grid.x_nodes, grid.y_nodes};
    }

    Eigen::ArrayXd array_of(const Vector &values)
    {
      return view(values.data(), values.size());
    }
  }

  PlaneEstimate::PlaneEstimate(const Setup &setup, PlaneMesher &mesher, const Grid &grid,
                               std::vector<Family::Comparison> comparisons,
                               const std::optional<double> bias, const std::vector<Answer> &others)
      : setup(setup),
        mesher(mesher),
        grid(grid),
        comparisons(std::move(comparisons)),
        bias(bias),
        others(others),
        of_limit(mesher.error_on(nodes_in(grid), bias))
  {
  }

  Eigen::ArrayXd PlaneEstimate::results(const Answer &answer, const Answer &measure) const
  {
    const auto &[currents, charges] =
        answer.uncorrected.value_or(std::pair{answer.currents, answer.charges});
    return array_of(relative_results(setup, currents, measure.current_scale(), charges,
                                     charge_scale(setup, measure.charges, bias)));
  }

  // The coarser mesh does not resolve the kinetic layers, so the order lies below two.
  Eigen::ArrayXd PlaneEstimate::kinetic_error(const Answer &answer,
                                              const std::size_t comparison) const
  {
    constexpr double gain = 2;
    Eigen::ArrayXd change = results(others[comparison], answer) - results(answer, answer);
    if (of_limit)
      if (const auto shared =
              mesher.difference(nodes_in(grid), nodes_in(comparisons[comparison].grid), bias))
        change -= array_of(*shared);
    return change / gain;
  }

  MeshError PlaneEstimate::of(const Answer &answer) const
  {
    const Eigen::ArrayXd of_both = kinetic_error(answer, 0);
    const Eigen::ArrayXd of_x = others.size() > 2 ? kinetic_error(answer, 2) : of_both / 2;
    return combined({of_x, of_both - of_x}, answer);
  }

  MeshError PlaneEstimate::foreseen() const
  {
    const Eigen::ArrayXd none = 0 * results(others[0], others[0]);
    return combined({none, none}, others[0]);
  }

  MeshError PlaneEstimate::combined(ByAxis in_space, const Answer &measure) const
  {
    for (const unsigned int axis : {0, 1})
      if (of_limit)
        in_space[axis] += array_of(of_limit->of_results[axis]);

    // In the momenta the order is three. With phonons that error also scatters from mesh to mesh,
    // and must not be magnified.
    const double gain =
        setup.scattering ? 1 : 1 - std::pow(double(grid.n_v) / comparisons[1].grid.n_v, 3);
    const Eigen::ArrayXd of_v = (results(others[0], measure) - results(others[1], measure)) / gain *
                                std::min(measure.current_scale() / others[0].current_scale(), 1.);
    MeshError largest, of_charge;
    for (Eigen::Index k = 0; k < of_v.size(); ++k)
    {
      // The axes' errors may cancel, but their orders are not known well enough to rely on that.
      const double sum = in_space[0][k] + in_space[1][k];
      const double both = std::abs(in_space[0][k]) + std::abs(in_space[1][k]);
      MeshError error = {std::copysign(std::max(std::abs(sum), both / 2), sum), of_v[k]};
      error.uncertainty = 0.6;
      error.share_of_y = std::abs(in_space[1][k]) / (both + 1e-300);
      if (MeshError &worst = k < of_v.size() / 2 ? largest : of_charge;
          !(error.total() <= worst.total()))
        worst = error;
    }
    largest.of_charges = of_charge.total();
    if (largest.of_charges > largest.total())
      largest.share_of_y = of_charge.share_of_y;
    return largest;
  }
}
