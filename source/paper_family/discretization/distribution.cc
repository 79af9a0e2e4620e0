#include <boltzsweep/paper_family/distribution.h>

#include "paper_family/discretization/distribution_kernel.h"

#include <boltzsweep/base/threads.h>

#include <deal.II/base/exceptions.h>

namespace boltzsweep
{
  namespace
  {
    constexpr std::size_t n_lanes = Layout::n_lanes;

    struct Place
    {
      unsigned int half;
      std::size_t offset;
    };

    // Calls visit(half, row, offset in a table) for each cell, without Layout::offset()'s
    // divisions.
    template <typename Visit>
    void for_each_row(const Layout &layout, const Visit &visit)
    {
      for (unsigned int half = 0; half < 2; ++half)
        for (unsigned int lane = 0, speed = 0; lane < n_lanes; ++lane)
          for (unsigned int step = 0; step < layout.n_steps && speed < layout.n_speeds;
               ++step, ++speed)
            visit(half, layout.row(half, speed), 2 * n_lanes * step + lane);
    }

    Place place_of_row(const Layout &layout, const unsigned int j)
    {
      AssertIndexRange(j, 2 * layout.n_speeds);
      const bool positive = j >= layout.n_speeds;
      const unsigned int speed = positive ? j - layout.n_speeds : layout.n_speeds - 1 - j;
      return {positive ? 0U : 1U, layout.offset(speed, layout.n_coefficients())};
    }
  }

  VelocityTable::VelocityTable(const Layout &layout, const Profile &function)
      : layout(layout),
        values(4 * n_lanes * layout.n_steps)
  {
    assign(function);
  }

  void VelocityTable::assign(const Profile &function)
  {
    AssertDimension(function.size(), 2 * layout.n_speeds);
    for_each_row(layout,
                 [&](const unsigned int h, const unsigned int j, const std::size_t offset)
                 {
                   const auto stored =
                       Layout::store_v(layout.element, function[j].oriented(direction_of(h)));
                   half(h)[offset] = stored[0];
                   half(h)[offset + n_lanes] = stored[1];
                 });
  }

  void VelocityTable::extract(Profile &function) const
  {
    AssertDimension(function.size(), 2 * layout.n_speeds);
    for_each_row(
        layout,
        [&](const unsigned int h, const unsigned int j, const std::size_t offset)
        {
          const double *cell = half(h) + offset;
          function[j] =
              Layout::load_v(layout.element, {cell[0], cell[n_lanes]}).oriented(direction_of(h));
        });
  }

  Distribution::Distribution(const Mesh &mesh)
      : arrangement(mesh),
        values(2 * arrangement.column_size() * mesh.n_x())
  {
  }

  Bilinear Distribution::cell(const unsigned int i, const unsigned int j) const
  {
    AssertIndexRange(i, arrangement.n_columns);
    const Element element = arrangement.element;
    const auto [half, offset] = place_of_row(arrangement, j);
    const double *c = column(half, i) + offset;
    const double fourth = element == Element::Q1 ? c[3 * n_lanes] : 0;
    const Linear first = Layout::load_v(element, {c[0], c[2 * n_lanes]});
    const Linear second = Layout::load_v(element, {c[n_lanes], fourth});
    const double direction = direction_of(half);
    return {Layout::load_x(element, {first.mean, second.mean}).oriented(direction),
            direction * Layout::load_x(element, {first.slope, second.slope}).oriented(direction)};
  }

  void Distribution::add_to_cell(const unsigned int i, const unsigned int j, const Bilinear &f)
  {
    AssertIndexRange(i, arrangement.n_columns);
    const Element element = arrangement.element;
    const auto [half, offset] = place_of_row(arrangement, j);
    const double direction = direction_of(half);
    const auto level = Layout::store_x(element, f.level.oriented(direction));
    const auto tilt = Layout::store_x(element, direction * f.tilt.oriented(direction));
    double *target = column(half, i) + offset;
    for (unsigned int c = 0; c < arrangement.n_coefficients(); ++c)
      target[c * n_lanes] += Layout::store_v(element, {level[c % 2], tilt[c % 2]})[c / 2];
  }

  void Distribution::combine(const double a, const Distribution &f, const double b,
                             const Distribution &g)
  {
    AssertDimension(f.size(), size());
    AssertDimension(g.size(), size());
    for_both_halves(
        arrangement.n_cells(), [&](const unsigned int half)
        { kernels::combine(size() / 2, a, f.column(half), b, g.column(half), column(half)); });
  }

  void Distribution::add_products(
      const std::array<std::reference_wrapper<const HalfProfiles>, 2> &x_factors,
      const std::array<VelocityTable, 2> &v_factors)
  {
    for_both_halves(arrangement.n_cells(),
                    [&](const unsigned int half)
                    {
                      kernels::add_products(
                          arrangement, direction_of(half),
                          {x_factors[0].get()[half].data(), x_factors[1].get()[half].data()},
                          {v_factors[0].half(half), v_factors[1].half(half)}, column(half));
                    });
  }

  void Distribution::integrate(const std::array<VelocityTable, 2> &weights,
                               std::array<HalfProfiles, 2> &integrals) const
  {
    for (HalfProfiles &halves : integrals)
      for (Profile &profile : halves)
        profile.resize(arrangement.n_columns);
    for_both_halves(arrangement.n_cells(),
                    [&](const unsigned int half)
                    {
                      kernels::integrate(arrangement, direction_of(half), column(half),
                                         {weights[0].half(half), weights[1].half(half)},
                                         {integrals[0][half].data(), integrals[1][half].data()});
                    });
  }

  void Distribution::column_norms_squared(Vector &norms) const
  {
    const std::size_t n = arrangement.n_columns;
    norms.resize(2 * n);
    for_both_halves(arrangement.n_cells(),
                    [&](const unsigned int half) {
                      kernels::column_norms_squared(arrangement, column(half), &norms[half * n]);
                    });
    for (std::size_t i = 0; i < n; ++i)
      norms[i] += norms[n + i];
    norms.resize(n);
  }
}
