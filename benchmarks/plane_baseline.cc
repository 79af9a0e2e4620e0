#include "plane_baseline.h"

#include "elimination.h"

#include "general_family/discretization/fitted_source.h"

namespace boltzsweep::general
{
  ScalarPlaneSweep::ScalarPlaneSweep(const Problem<2> &problem)
      : problem(problem),
        momenta(problem.momenta),
        along_x(momenta.size()),
        along_y(momenta.size() * problem.space.partition.n_cells[0]),
        excess(problem.n_groups()),
        collided(problem.n_groups())
  {
    traces.fill(std::vector<Modes>(momenta.n_lines()));
    for (std::size_t line = 0; line < momenta.n_lines(); ++line)
    {
      line_weights.push_back(momenta.line_weights[line]);
      maxwellian_at_end.push_back(momenta.at_end(momenta.maxwellian.data(), 0, line));
    }
  }

  // The left eigenvector of the lumped upwind derivative is (i, 1). Along y the second system takes
  // its conjugate.
  inline ScalarPlaneSweep::Modes ScalarPlaneSweep::modes_of(const Corners &f)
  {
    const Complex second(f[3], f[2]), turned(-f[0], f[1]);
    return {second + turned, second - turned};
  }

  inline ScalarPlaneSweep::Corners ScalarPlaneSweep::corners_of(const Modes &z)
  {
    const Complex second = 0.5 * (z[0] + z[1]), turned = 0.5 * (z[0] - z[1]);
    return {-turned.real(), turned.imag(), second.imag(), second.real()};
  }

  void ScalarPlaneSweep::enter(const std::size_t cell, const unsigned int axis, Edge *front) const
  {
    const auto &face = problem.space.cells[cell].faces[axis][quadrant >> axis & 1U];
    if (face.kind == face.inner)
      return;
    for (const unsigned int end : {0, 1})
    {
      const unsigned int corner = with_bit(end, axis, 0) ^ quadrant;
      const bool is_contact = face.kind == face.contact;
      const double factor =
          is_contact ? problem.boundaries.contact_densities[face.number][without_bit(corner, axis)]
                     : 1;
      const double *f =
          is_contact ? momenta.maxwellian.data()
                     : old.outflow + problem.first_on_face(face.number, axis, quadrant, corner);
      for (std::size_t point = 0; point < momenta.size(); ++point)
        front[point][end] = factor * f[point];
    }
  }

  void ScalarPlaneSweep::leave(const std::size_t cell, const unsigned int axis,
                               const Edge *front) const
  {
    const auto &face = problem.space.cells[cell].faces[axis][1 - (quadrant >> axis & 1U)];
    for (unsigned int end = 0; end < 2 && face.kind == face.wall; ++end)
    {
      double *f = next.outflow + problem.first_on_face(face.number, axis, quadrant,
                                                       with_bit(end, axis, 0) ^ quadrant);
      for (std::size_t point = 0; point < momenta.size(); ++point)
        f[point] = front[point][end];
    }
  }

  void ScalarPlaneSweep::set_data(const std::size_t cell)
  {
    const auto gather = [this](const double *values, const std::size_t stride)
    {
      return modes_of({values[quadrant * stride], values[(1 ^ quadrant) * stride],
                       values[(2 ^ quadrant) * stride], values[(3 ^ quadrant) * stride]});
    };
    const auto &geometry = problem.space.cells[cell];
    density = gather(old.density + 4 * cell, 1);
    for (std::size_t g = 0; g < excess.size(); ++g)
    {
      excess[g] = gather(old.excess + 4 * cell * excess.size() + g, excess.size());
      collided[g] = {};
    }
    for (const unsigned int axis : {0, 1})
    {
      const double field = problem.field(old.potential, cell, axis);
      forces[axis] = std::abs(field);
      drifts[axis] = drift_of(quadrant, axis, field);
      const FittedSource<2> fit(geometry, axis, at_corners(geometry, old.potential));
      Corners source;
      for (unsigned int corner = 0; corner < 4; ++corner)
        source[corner] = direction_of(quadrant, axis) * fit.at(corner, old.density + 4 * cell);
      fitted[axis] = gather(source.data(), 1);
      const double *given = old.traces + problem.first_trace(4 * cell, quadrant, axis);
      const std::size_t stride = problem.first_trace(1, 0, 0);
      for (std::size_t line = 0; line < traces[axis].size(); ++line)
        traces[axis][line] = drifts[axis] == rising ? gather(given + line, stride) : Modes();
    }
  }

  template <bool has_groups>
  void ScalarPlaneSweep::solve_cell(const std::size_t cell, Edge *from_left, Edge *from_below)
  {
    const std::size_t n = 2 * std::size_t(momenta.n_cells());
    const auto &widths = problem.space.cells[cell].widths;
    const double by_x = 1 / widths[0];
    const double by_y = 1 / widths[1];
    const double *rates = problem.collisions(cell).rates().data();
    const double *balance[2] = {momenta.balance[0][drifts[0]].data(),
                                momenta.balance[1][drifts[1]].data()};
    const auto along = [&](const unsigned int axis, const std::size_t k)
    { return drifts[axis] == rising ? k : n - 1 - k; };
    const auto coupling = [&](const unsigned int axis, const std::size_t k)
    {
      return 2 * forces[axis] /
             (momenta.nodes[along(axis, k) / 2 + 1] - momenta.nodes[along(axis, k) / 2]);
    };

    Corners sums = {};
    for (std::size_t slice = 0; slice < momenta.size() / (n * n); ++slice)
      for (std::size_t j = 0; j < n; j += 2)
        for (std::size_t i = 0; i < n; i += 2)
        {
          // Bit k of a point's number in the cell is set if it lies downstream along axis k.
          const double cx = coupling(0, i);
          const double cy = coupling(1, j);
          Modes *const x_traces[2] = {&traces[0][slice * n + along(1, j)],
                                      &traces[0][slice * n + along(1, j + 1)]};
          Modes *const y_traces[2] = {&traces[1][slice * n + along(0, i)],
                                      &traces[1][slice * n + along(0, i + 1)]};
          constexpr double shares[2] = {near_share, far_share};
          std::size_t points[4];
          Complex matrices[2][4][4] = {};
          Complex loads[2][4];
#pragma GCC unroll 4
          for (int k = 0; k < 4; ++k)
          {
            const std::size_t point = points[k] =
                (slice * n + along(1, j + k / 2)) * n + along(0, i + k % 2);
            const double vx = by_x * momenta.speeds[0][point];
            const double vy = by_y * momenta.speeds[1][point];
            const double of_density = rates[point] * momenta.maxwellian[point] +
                                      forces[0] * balance[0][point] + forces[1] * balance[1][point];
            const Edge left = {vx * from_left[point][0], vx * from_left[point][1]};
            const Edge below = {vy * from_below[point][0], vy * from_below[point][1]};
            const Modes inflow = modes_of({2 * (left[0] + below[0]), 2 * below[1], 2 * left[1], 0});
#pragma GCC unroll 2
            for (int s = 0; s < 2; ++s)
            {
              matrices[s][k][k] = {rates[point] + vx + vy + cx + cy, s == 0 ? vx + vy : vx - vy};
              matrices[s][k][k ^ 1] = -cx * shares[1 - k % 2];
              matrices[s][k][k ^ 2] = -cy * shares[1 - k / 2];
              loads[s][k] = inflow[s] + of_density * density[s] +
                            cx * shares[k % 2] * (*x_traces[k / 2])[s] +
                            cy * shares[k / 2] * (*y_traces[k % 2])[s] +
                            momenta.drifting[0][point] * fitted[0][s] +
                            momenta.drifting[1][point] * fitted[1][s];
              if (has_groups)
              {
                const Hats &hats = problem.lattice.hats[point];
                loads[s][k] += rates[point] * hats.share(0) * excess[hats.first][s] +
                               rates[point] * hats.share(1) * excess[hats.first + 1][s];
              }
            }
          }
#pragma GCC unroll 2
          for (int s = 0; s < 2; ++s)
          {
            eliminate(matrices[s], loads[s]);
            for (std::size_t k = 0; k < 2; ++k)
            {
              (*x_traces[k])[s] = near_share * loads[s][2 * k + 1] + far_share * loads[s][2 * k];
              (*y_traces[k])[s] = near_share * loads[s][k + 2] + far_share * loads[s][k];
            }
          }
          for (int k = 0; k < 4; ++k)
          {
            const std::size_t point = points[k];
            const Corners f = corners_of({loads[0][k], loads[1][k]});
            from_left[point] = {f[1], f[3]};
            from_below[point] = {f[2], f[3]};
            for (int c = 0; c < 4; ++c)
              sums[c] += momenta.weights[point] * f[c];
            for (unsigned int h = 0; has_groups && h < 2; ++h)
            {
              const Hats &hats = problem.lattice.hats[point];
              const double weight = momenta.weights[point] * rates[point] * hats.share(h);
              for (int c = 0; c < 4; ++c)
                collided[hats.first + h][c] += weight * f[c];
            }
          }
        }

    for (unsigned int c = 0; c < 4; ++c)
    {
      const std::size_t place = 4 * cell + (c ^ quadrant);
      next.density[place] += sums[c];
      for (std::size_t g = 0; g < collided.size(); ++g)
        next.excess[place * collided.size() + g] += collided[g][c];
    }
  }

  // What the force has taken to zero momentum is a trace, and what it has taken to the largest one
  // is lost.
  void ScalarPlaneSweep::store_traces(const std::size_t cell)
  {
    const std::size_t stride = problem.first_trace(1, 0, 0);
    for (const unsigned int axis : {0, 1})
    {
      double *swept = next.traces + problem.first_trace(4 * cell, quadrant, axis);
      for (std::size_t line = 0; line < line_weights.size(); ++line)
      {
        const Corners f = corners_of(traces[axis][line]);
        for (unsigned int c = 0; c < 4; ++c)
          if (const std::size_t place = 4 * cell + (c ^ quadrant); drifts[axis] == falling)
            swept[(c ^ quadrant) * stride + line] = f[c];
          else
            lost[place] += forces[axis] * line_weights[line] *
                           (f[c] - old.density[place] * maxwellian_at_end[line]);
      }
    }
  }

  void ScalarPlaneSweep::solve(const Vector &given, Vector &swept)
  {
    swept.resize(given.size());
    old = problem.layout().parts(given);
    next = problem.layout().parts(swept);
    std::fill_n(next.density, problem.n_places(), 0.);
    std::fill_n(next.excess, problem.n_places() * problem.n_groups(), 0.);
    lost.assign(problem.n_places(), 0);
    const auto [n_x, n_y] = problem.space.partition.n_cells;
    for (quadrant = 0; quadrant < 4; ++quadrant)
      for (std::size_t row = 0; row < n_y; ++row)
        for (std::size_t column = 0; column < n_x; ++column)
        {
          const std::size_t cell = ((quadrant & 1U) == 0 ? column : n_x - 1 - column) +
                                   ((quadrant & 2U) == 0 ? row : n_y - 1 - row) * n_x;
          Edge *const fronts[2] = {along_x.data(), &along_y[column * momenta.size()]};
          for (const unsigned int axis : {0, 1})
            enter(cell, axis, fronts[axis]);
          set_data(cell);
          if (problem.n_groups() > 0)
            solve_cell<true>(cell, fronts[0], fronts[1]);
          else
            solve_cell<false>(cell, fronts[0], fronts[1]);
          store_traces(cell);
          for (const unsigned int axis : {0, 1})
            leave(cell, axis, fronts[axis]);
        }

    for (std::size_t place = 0; place < problem.n_places(); ++place)
    {
      double *tallies = next.excess + place * problem.n_groups();
      if (place % 4 == 0)
        problem.give_back(place / 4, &lost[place], old.potential, next.traces);
      if (problem.n_groups() > 0)
        problem.collisions(place / 4).to_excess(next.density[place], tallies);
    }
  }
}
