#include "general_family/discretization/momentum_space.h"

#include <deal.II/base/exceptions.h>

#include <numeric>

namespace boltzsweep::general
{
  namespace
  {
    struct Quadrature
    {
      Vector positions, weights;
    };

    Quadrature gauss_points(const Vector &nodes)
    {
      Quadrature points;
      for (std::size_t k = 0; k + 1 < nodes.size(); ++k)
        for (const double side : {-1, 1})
        {
          const double width = nodes[k + 1] - nodes[k];
          points.positions.push_back(nodes[k] + 0.5 * width * (1 + side / std::sqrt(3.)));
          points.weights.push_back(0.5 * width);
        }
      return points;
    }

    // The energy at a `share` of the way through the cells. They are equal in √(2e) over the
    // Maxwellian's width, and grow in proportion beyond it.
    double graded_energy(const double share, const double highest_energy)
    {
      constexpr double uniform_reach = 4;
      const double span = std::asinh(std::sqrt(2 * highest_energy) / uniform_reach);
      return 0.5 * std::pow(uniform_reach * std::sinh(span * share), 2);
    }

    Vector momenta_at(const KaneBand &band, Vector energies)
    {
      for (double &value : energies)
        value = band.momentum(value);
      return energies;
    }

    // The slices of one dimension: rings in the plane of the other two components.
    Quadrature rings(const KaneBand &band, const MomentumResolution &resolution)
    {
      Assert(resolution.n_slices % 2 == 0, dealii::ExcInternalError());
      Quadrature points =
          gauss_points(momenta_at(band, MomentumSpace<1>::graded_energies(
                                            resolution.n_slices / 2, resolution.highest_energy)));
      for (std::size_t s = 0; s < points.weights.size(); ++s)
        points.weights[s] *= points.positions[s];
      return points;
    }

    // The slices of two dimensions. f is even in the third component, and on an even function the
    // midpoint rule is far more accurate than pairs of Gauss points.
    Quadrature layers(const KaneBand &band, const MomentumResolution &resolution)
    {
      constexpr double step = 1e-4; // for the derivative of the grading
      const auto momentum = [&](const double place) {
        return band.momentum(graded_energy(place / resolution.n_slices, resolution.highest_energy));
      };
      Quadrature points;
      for (unsigned int s = 0; s < resolution.n_slices; ++s)
      {
        points.positions.push_back(momentum(s + 0.5));
        points.weights.push_back((momentum(s + 0.5 + step) - momentum(s + 0.5 - step)) /
                                 (2 * step));
      }
      return points;
    }
  }

  template <int dim>
  Vector MomentumSpace<dim>::graded_energies(const unsigned int n, const double highest_energy)
  {
    Vector energies;
    for (unsigned int k = 0; k <= n; ++k)
      energies.push_back(graded_energy(double(k) / n, highest_energy));
    return energies;
  }

  template <int dim>
  MomentumSpace<dim>::MomentumSpace(const KaneBand &band, const MomentumResolution &resolution)
      : band(band),
        highest_energy(resolution.highest_energy),
        nodes(momenta_at(band, graded_energies(resolution.n_cells, highest_energy)))
  {
    Assert(resolution.n_cells > 0, dealii::ExcInternalError());
    for (unsigned int k = 0; !resolution.is_graded && k < n_cells(); ++k)
      nodes[k] = nodes.back() * k / n_cells();

    Vector squares = {0};
    Vector slice_weights = {1};
    if (resolution.n_slices > 0)
    {
      const Quadrature slices = dim == 1 ? rings(band, resolution) : layers(band, resolution);
      squares = slices.positions;
      slice_weights = slices.weights;
      for (double &value : squares)
        value *= value;
    }

    const Quadrature along = gauss_points(nodes);
    const std::size_t n_along = along.positions.size();
    const std::size_t per_slice = dim == 1 ? n_along : n_along * n_along;
    weights.resize(squares.size() * per_slice);
    for (std::size_t point = 0; point < size(); ++point)
    {
      const std::size_t slice = dim == 1 ? point % squares.size() : point / per_slice;
      double square = squares[slice];
      weights[point] = slice_weights[slice];
      for (unsigned int axis = 0; axis < dim; ++axis)
      {
        const std::size_t k = point / stride(axis) % n_along;
        square += std::pow(momenta[axis].emplace_back(along.positions[k]), 2);
        weights[point] *= along.weights[k];
      }
      energies.push_back(band.energy(square));
      maxwellian.push_back(std::exp(-energies.back()));
      for (unsigned int axis = 0; axis < dim; ++axis)
        speeds[axis].push_back(momenta[axis][point] / band.mass(energies.back()));
    }
    for (std::size_t line = 0; line < n_lines(); ++line)
      line_weights.push_back(weights[first_of_line(0, line)] / (0.5 * nodes[1]));
    const double total =
        n_quadrants * std::inner_product(weights.begin(), weights.end(), maxwellian.begin(), 0.);
    for (double &value : maxwellian)
      value /= total;
    for (std::size_t line = 0; line < n_lines(); ++line)
    {
      constexpr double least = 1e-200; // traces are divided by it
      maxwellian_at_rest.push_back(std::max(at_rest(maxwellian.data(), 0, line), least));
      maxwellian_at_end.push_back(at_end(maxwellian.data(), 0, line));
    }
    for (unsigned int axis = 0; axis < dim; ++axis)
      set_balance(axis);

    through_rest = maxwellian_at_rest;
    view(through_rest.data(), n_lines()) /=
        std::inner_product(line_weights.begin(), line_weights.end(), through_rest.begin(), 0.);
  }

  template <int dim>
  std::size_t MomentumSpace<dim>::stride(const unsigned int axis) const
  {
    return dim == 1 ? n_lines() : axis == 0 ? 1 : 2 * n_cells();
  }

  template <int dim>
  double MomentumSpace<dim>::at_rest(const double *f, const unsigned int axis,
                                     const std::size_t line) const
  {
    const double *first = f + first_of_line(axis, line);
    return near_share * first[0] + far_share * first[stride(axis)];
  }

  template <int dim>
  double MomentumSpace<dim>::at_end(const double *f, const unsigned int axis,
                                    const std::size_t line) const
  {
    const double *last = f + first_of_line(axis, line) + (2 * n_cells() - 1) * stride(axis);
    return near_share * *last + far_share * *(last - stride(axis));
  }

  // In a cell of width h with the upstream value u, the downstream value d and the entering value
  // t, the derivative is (2/h)(u − far_share d − near_share t) upstream, and the same with u and d
  // and with the two shares exchanged downstream.
  template <int dim>
  void MomentumSpace<dim>::for_each_force_entry(
      const unsigned int axis, const Drift drift,
      const std::function<void(std::size_t, std::size_t, double)> &add) const
  {
    const unsigned int n_points = 2 * n_cells();
    for (std::size_t line = 0; line < n_lines(); ++line)
    {
      const auto along = [&](const unsigned int k)
      { return drift == rising ? k : n_points - 1 - k; };
      const auto point = [&](const unsigned int k)
      { return first_of_line(axis, line) + along(k) * stride(axis); };
      for (unsigned int k = 0; k < n_points; ++k)
      {
        const unsigned int cell = along(k) / 2;
        const double factor = 2 / (nodes[cell + 1] - nodes[cell]);
        const bool is_upstream = k % 2 == 0;
        const double of_entering = -factor * (is_upstream ? near_share : far_share);
        add(point(k), point(k), factor);
        add(point(k), point(k ^ 1U), -factor * (is_upstream ? far_share : near_share));
        if (const unsigned int first = k - k % 2; first > 0)
        {
          add(point(k), point(first - 1), of_entering * near_share);
          add(point(k), point(first - 2), of_entering * far_share);
        }
      }
    }
  }

  template <int dim>
  void MomentumSpace<dim>::set_balance(const unsigned int axis)
  {
    for (std::size_t point = 0; point < size(); ++point)
      drifting[axis].push_back(speeds[axis][point] * maxwellian[point]);
    for (const Drift drift : {rising, falling})
    {
      Vector &error = balance[axis][drift];
      for (std::size_t point = 0; point < size(); ++point)
        error.push_back((drift == rising ? 1 : -1) * drifting[axis][point]);
      for_each_force_entry(axis, drift,
                           [&](const std::size_t row, const std::size_t column, const double value)
                           { error[row] += value * maxwellian[column]; });
    }
    // The rising half also receives what leaves the falling one.
    for (std::size_t line = 0; line < n_lines(); ++line)
    {
      const double entering = 2 / nodes[1] * maxwellian_at_rest[line];
      balance[axis][rising][first_of_line(axis, line)] -= near_share * entering;
      balance[axis][rising][first_of_line(axis, line) + stride(axis)] -= far_share * entering;
    }
  }

  template class MomentumSpace<1>;
  template class MomentumSpace<2>;
}
