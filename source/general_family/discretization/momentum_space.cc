#include "general_family/discretization/momentum_space.h"

#include "general_family/discretization/views.h"
#include "meshing/nodes.h"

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

    Vector ends_of_cells(const KaneBand &band, const MomentumResolution &resolution)
    {
      const unsigned int n = resolution.n_cells;
      Assert(n > 0, dealii::ExcInternalError());
      Vector ends =
          momenta_at(band, MomentumSpace<1>::graded_energies(n, resolution.highest_energy));
      return resolution.is_graded ? ends : uniform_nodes(0, ends.back(), n);
    }

    // The slices of one dimension: rings in the plane of the other two components.
    Quadrature rings(const KaneBand &band, const MomentumResolution &resolution)
    {
      Assert(resolution.n_slices % 2 == 0, dealii::ExcInternalError());
      const MomentumAxis radii(
          momenta_at(band, MomentumSpace<1>::graded_energies(resolution.n_slices / 2,
                                                             resolution.highest_energy)));
      Quadrature points = {radii.positions, radii.weights};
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
        nodes(ends_of_cells(band, resolution)),
        along(nodes)
  {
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
      line_weights.push_back(weights[first_of_line(0, line)] / along.weights[0]);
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

  template <int dim>
  void MomentumSpace<dim>::for_each_force_entry(
      const unsigned int axis, const Drift drift,
      const std::function<void(std::size_t, std::size_t, double)> &add) const
  {
    for (std::size_t line = 0; line < n_lines(); ++line)
    {
      const std::size_t first = first_of_line(axis, line), step = stride(axis);
      for (const auto &[row, column, value] : along.derivatives[drift])
        add(first + row * step, first + column * step, value);
    }
  }

  template <int dim>
  void MomentumSpace<dim>::set_balance(const unsigned int axis)
  {
    for (std::size_t point = 0; point < size(); ++point)
    {
      drifting[axis].push_back(speeds[axis][point] * maxwellian[point]);
      flux_weights[axis].push_back(speeds[axis][point] * weights[point]);
    }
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
      for (const unsigned int k : {0, 1})
        balance[axis][rising][first_of_line(axis, line) + k * stride(axis)] -=
            along.entering[k] * maxwellian_at_rest[line];
  }

  template class MomentumSpace<1>;
  template class MomentumSpace<2>;
}
