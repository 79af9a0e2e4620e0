#include "general_family/accelerator/well_correction.h"

#include "base/parallel.h"

namespace boltzsweep::general
{
  namespace
  {
    constexpr double next_to_nothing = 1e-200; // keeps the quotients of empty places finite

    template <typename Number>
    auto array_at(Number *first, const Eigen::Index size)
    {
      return Eigen::ArrayXd::Map(first, size);
    }
  }

  template <typename Value>
  Eigen::ArrayXd WellCorrection::mean_on_lines(const Value &value_at) const
  {
    const MomentumSpace<2> &momenta = problem.momenta;
    Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(n_lines);
    for (std::size_t point = 0; point < momenta.size(); ++point)
      sums[Eigen::Index(momenta.line_of(1, point))] +=
          2 * momenta.weights[point] * momenta.maxwellian[point] * value_at(point);
    return sums / masses;
  }

  // Call work(first point, first line) for each row of momentum points with the same p_y and p_z.
  template <typename Work>
  void WellCorrection::for_each_row(const Work &work) const
  {
    for (Eigen::Index line = 0; line < n_lines; line += n_along)
      for (Eigen::Index row = 0; row < n_along; ++row)
        work((line + row) * n_along, line);
  }

  // Call work(cell) for this process's cells. Each column has one thread.
  template <typename Work>
  void WellCorrection::for_each_column(const Work &work) const
  {
    const std::size_t width = problem.space.partition.box_of(problem.space.ranks.rank()).extent(0);
    for_ranges(width, /*grain=*/8,
               [&](const std::size_t first, const std::size_t end)
               {
                 for (std::size_t row = 0; row < problem.n_cells(); row += width)
                   for (std::size_t column = first; column < end; ++column)
                     work(row + column);
               });
  }

  WellCorrection::WellCorrection(const Problem<2> &problem)
      : problem(problem),
        n_along(2 * Eigen::Index(problem.momenta.n_cells())),
        n_lines(Eigen::Index(problem.momenta.n_lines())),
        n_columns(problem.space.partition.n_cells[0]),
        masses(Eigen::ArrayXd::Ones(n_lines))
  {
    masses = mean_on_lines([](std::size_t) { return 1; }) + next_to_nothing;
    speeds_x = mean_on_lines([&](const std::size_t k) { return problem.momenta.speeds[0][k]; });
    speeds_y = mean_on_lines([&](const std::size_t k) { return problem.momenta.speeds[1][k]; });
    for (const unsigned int side : {0, 1})
    {
      const Vector kept = problem.boundaries.specularity(1, side);
      const auto n_points = Eigen::Index(kept.size());
      mirrored[side] = array_at(kept.data(), n_points) *
                       array_at(problem.momenta.flux_weights[1].data(), n_points);
      escaping[side] = mean_on_lines([&](const std::size_t k)
                                     { return (1 - kept[k]) * problem.momenta.speeds[1][k]; });
    }
    for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
      if (const Collisions<2> *own = &problem.collisions(cell); rates.count(own) == 0)
        rates[own] = mean_on_lines([own](const std::size_t k) { return own->rates()[k]; });
  }

  void WellCorrection::add_to_sums(const std::size_t i, const Parts<const double> &given,
                                   const Parts<double> &swept)
  {
    const MomentumSpace<2> &momenta = problem.momenta;
    const auto &cell = problem.space.cells[i];
    const Eigen::Index column = cell.position[0];
    const double height = 0.5 * cell.widths[1]; // of a corner
    const double push = height * std::abs(problem.field(given.potential, i, 1));
    double in_cell = 0;
    for (unsigned int corner = 0; corner < 4; ++corner)
    {
      const double density = std::abs(given.density[4 * i + corner]);
      const auto &face = cell.faces[1][corner / 2];
      electrons(corner % 2, column) += height * density;
      in_cell += height * density;
      if (face.kind == face.contact || face.kind == face.wall)
        losses.col(column) +=
            0.5 * density * (face.kind == face.wall ? escaping[corner / 2] : speeds_y);
      for (const unsigned int direction : {0, 1})
      {
        auto residual = residuals.col(node(column, corner % 2, direction));
        const std::size_t trace = problem.first_trace(4 * i + corner, direction, 1);
        residual +=
            push * array_at(momenta.line_weights.data(), n_lines) *
            (array_at(swept.traces + trace, n_lines) - array_at(given.traces + trace, n_lines));
        if (face.kind != face.wall)
          continue;
        const std::size_t wall = problem.first_on_face(face.number, 1, direction, corner);
        for_each_row(
            [&](const Eigen::Index point, const Eigen::Index line)
            {
              const auto row = [&](const double *values)
              { return array_at(values + point, n_along); };
              residual.segment(line, n_along) +=
                  row(mirrored[corner / 2].data()) *
                  (row(swept.outflow + wall) - row(given.outflow + wall));
            });
      }
    }
    forces[column] += in_cell * problem.field(given.potential, i, 0);
    losses.col(column) += in_cell * rates.at(&problem.collisions(i));
  }

  // Along x the scheme is the sweep's own. Along p_x, upwind differences are good enough.
  void WellCorrection::solve_column(const std::size_t column, const unsigned int direction)
  {
    const auto c = Eigen::Index(column);
    const double total = electrons.col(c).sum() + next_to_nothing;
    const double force = std::abs(forces[c]) / total;
    const bool rises = drift_of(direction, 0, forces[c]) == rising;
    const double width = problem.space.nodes[0][column + 1] - problem.space.nodes[0][column];
    const std::size_t before = direction == 0 ? column - 1 : column + 1;
    const Eigen::Index near = node(column, direction, direction);
    const Eigen::Index far = node(column, 1 - direction, direction);
    const auto spacing = [&nodes = problem.momenta.nodes](const Eigen::Index k)
    { return 0.5 * (nodes[k / 2 + 1] - nodes[k / 2]); };

    for (Eigen::Index slowest = 0; slowest < n_lines; slowest += n_along)
    {
      // What the force brings to both ends, at first from those that it has turned round.
      Eigen::Array2d brought(numbers(slowest, near ^ 1), numbers(slowest, far ^ 1));
      brought *= rises ? force / spacing(0) : 0;
      for (Eigen::Index step = 0; step < n_along; ++step)
      {
        const Eigen::Index k = rises ? step : n_along - 1 - step, line = slowest + k;
        const double flight = speeds_x[line] / width;
        const double removal = losses(line, c) / total + force / spacing(k) + flight;
        const double inflow =
            before < n_columns ? numbers(line, node(before, 1 - direction, direction)) : 0;
        const double at_near = residuals(line, near) + brought[0] + 2 * flight * inflow;
        const double at_far = residuals(line, far) + brought[1];
        const double factor = 1 / (removal * removal + flight * flight + next_to_nothing);
        numbers(line, near) = factor * (removal * at_near - flight * at_far);
        numbers(line, far) = factor * (removal * at_far + flight * at_near);
        brought = force / spacing(k) * Eigen::Array2d(numbers(line, near), numbers(line, far));
      }
    }
  }

  // By now, `numbers` are the factors of the local Maxwellian on each line.
  void WellCorrection::add_error(const std::size_t i, const Parts<double> &swept) const
  {
    const MomentumSpace<2> &momenta = problem.momenta;
    const auto &cell = problem.space.cells[i];
    for (unsigned int corner = 0; corner < 4; ++corner)
      for (const unsigned int direction : {0, 1})
      {
        const double density = std::abs(swept.density[4 * i + corner]);
        const auto factors = numbers.col(node(cell.position[0], corner % 2, direction));
        array_at(swept.traces + problem.first_trace(4 * i + corner, direction, 1), n_lines) +=
            density * factors * array_at(momenta.maxwellian_at_rest.data(), n_lines);
        const auto &face = cell.faces[1][corner / 2];
        if (face.kind != face.wall)
          continue;
        double *outflow = swept.outflow + problem.first_on_face(face.number, 1, direction, corner);
        for_each_row(
            [&](const Eigen::Index point, const Eigen::Index line)
            {
              array_at(outflow + point, n_along) += density * factors.segment(line, n_along) *
                                                    array_at(&momenta.maxwellian[point], n_along);
            });
      }
  }

  void WellCorrection::correct(const Parts<const double> &given, const Parts<double> &swept)
  {
    const auto width = Eigen::Index(n_columns);
    electrons.setZero(2, width);
    forces.setZero(width);
    losses.setZero(n_lines, width);
    residuals.setZero(n_lines, node(n_columns, 0, 0));
    for_each_column([&](const std::size_t cell) { add_to_sums(cell, given, swept); });
    const auto add_up = [this](auto &sums) { problem.space.ranks.sum(sums.data(), sums.size()); };
    add_up(electrons);
    add_up(forces);
    add_up(losses);
    add_up(residuals);

    // The second round takes up the electrons that the force has turned round.
    numbers.setZero(n_lines, residuals.cols());
    for (const unsigned int direction : {0, 1, 0, 1})
      for (std::size_t step = 0; step < n_columns; ++step)
        solve_column(direction == 0 ? step : n_columns - 1 - step, direction);

    // The accelerator corrects a part of the flux too, so the whole step would overshoot.
    constexpr double damping = 0.7;
    for (Eigen::Index k = 0; k < numbers.cols(); ++k)
    {
      const double of_all_lines = numbers.col(k).sum() / masses.sum();
      numbers.col(k) =
          damping * (numbers.col(k) / masses - of_all_lines) / (electrons(k / 2) + next_to_nothing);
    }
    for_each_column([&](const std::size_t cell) { add_error(cell, swept); });
  }
}
