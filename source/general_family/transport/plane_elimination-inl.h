// The second pass of plane_kernel.cc, which solves the momentum cells along the force.
#if defined(BOLTZSWEEP_PLANE_ELIMINATION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BOLTZSWEEP_PLANE_ELIMINATION_INL_H
#undef BOLTZSWEEP_PLANE_ELIMINATION_INL_H
#else
#define BOLTZSWEEP_PLANE_ELIMINATION_INL_H
#endif

#include "general_family/transport/plane_numbers-inl.h"

#include <utility>

HWY_BEFORE_NAMESPACE();
namespace boltzsweep::HWY_NAMESPACE::plane
{
  // A momentum cell has four points: u lies upstream along both axes, d downstream along both, p
  // downstream along x alone and q along y alone. u and d meet only p and q, so they are eliminated
  // first. Each number of a Pair has such a system.
  //
  // The pivots of u and d are inverted one cell ahead, so that nothing waits for that division.
  // Loads and stores cost nearly as much as arithmetic, so the other factors are made where they
  // are used.
  //
  // The local structs are not const, because GCC would then keep them in memory.
  template <bool has_groups, bool is_lumped>
  class Elimination
  {
  public:
    Elimination(const Diagonal &task, const Share share, const Mirror &mirror, Room &room)
        : task(task),
          share(share),
          mirror(mirror),
          n(2 * task.n_cells),
          steps(room.take<Step>(task.n_cells)),
          points(room.take<Point[2]>(n))
    {
      for (std::size_t column = 0; column < task.n_cells; ++column)
        set_step(0, column, spread(0), steps[column]);
    }

    // Begin a row of cells. Other work should follow, to fill the wait.
    HWY_NOINLINE void prepare_row(const std::size_t slice, const std::size_t row)
    {
      set_step(1, row,
               has_groups ? spread(task.shift) : spread(task.shift) + share.get(task.rates[0]),
               of_row);
      if (has_groups)
        for (const std::size_t b : {0, 1})
          set_points(slice, row, b);
      invert_ends(steps[0], of_row, points, ends[0]);
    }

    // Turn the row's right sides into the solution. The traces are by line, and `between()` is
    // called once for each cell.
    template <typename Between>
    HWY_NOINLINE void solve_row(const std::size_t row, FaceValues *slice, Pair *x_traces,
                                Pair *y_traces, Between &between)
    {
      const Share lanes = share;
      Step y = of_row;
      const Point(*cell)[2] = points;

      // Where all lanes fall, the points were not mirrored and are taken backward.
      const std::ptrdiff_t along_x = mirror.all_fall[0] ? -1 : 1;
      const std::ptrdiff_t along_y = std::ptrdiff_t(n) * (mirror.all_fall[1] ? -1 : 1);
      FaceValues *const u = slice + (mirror.all_fall[0] ? n - 1 : 0) +
                            n * (mirror.all_fall[1] ? n - 1 - 2 * row : 2 * row);
      FaceValues *places[4] = {u, u + along_x, u + along_y, u + along_x + along_y};

      Ends *now = ends, *next = now + 1;
      Between local = between;
      x_traces += 2 * row;
      for (const Step *x = steps, *last = x + task.n_cells - 1; x <= last; ++x)
      {
        if (x < last)
          invert_ends(x[1], y, cell + 2, *next);

        solve<0>(*x, y, cell, *now, lanes, places, x_traces, y_traces);
        local();
        solve<1>(*x, y, cell, *now, lanes, places, x_traces, y_traces);

        std::swap(now, next);
        cell += 2;
        y_traces += 2;
        for (FaceValues *&place : places)
          place += 2 * along_x;
      }
      between = local;
    }

  private:
    static constexpr general::UpwindElement own = element<is_lumped>;

    // The coefficients of a cell's place along an axis.
    struct Step
    {
      Pack near, far; // with which a point takes from the one upstream, and downstream
      Pack near_trace, far_trace, there_and_back;

      // Its two points' terms in the diagonal. With phonons, the flight's are for a mass of one and
      // are left out of `real`.
      Pack real[2], imaginary[2];
    };

    // The inverses of the diagonal.
    struct Ends
    {
      Pair by_u, by_d;
    };

    // The diagonal at a point. Its imaginary part is by system.
    struct Point
    {
      Pack real, imaginary[2];
    };

    // `common` is added to the diagonal.
    HWY_INLINE void set_step(const int axis, const std::size_t cell, const Pack common,
                             Step &step) const
    {
      const Mask is_falling = mirror.is_falling[axis];
      const Pack coupling =
          share.get(task.forces[axis]) *
          simd::IfThenElse(is_falling, spread(task.couplings[task.n_cells - 1 - cell]),
                           spread(task.couplings[cell]));
      step.near = spread(near_share) * coupling;
      step.far = spread(far_share) * coupling;
      step.near_trace = spread(near_share) * step.near;
      step.far_trace = spread(near_share) * step.far;
      step.there_and_back = step.near * step.far;
      for (const std::size_t k : {0, 1})
      {
        const Pack flight = share.get(task.inverse_widths[axis]) *
                            simd::IfThenElse(is_falling, spread(task.momenta[n - 1 - 2 * cell - k]),
                                             spread(task.momenta[2 * cell + k]));
        step.real[k] =
            has_groups ? common + coupling : common + coupling + spread(own.real) * flight;
        step.imaginary[k] = spread(own.imaginary) * flight;
      }
    }

    // With phonons, the rate and the mass differ from point to point.
    HWY_INLINE void set_points(const std::size_t slice, const std::size_t row,
                               const std::size_t b) const
    {
      const std::size_t j = 2 * row + b;
      const bool is_image = 2 * j >= n;
      const std::size_t first = slice * n * n + 2 * n * (is_image ? n - 1 - j : j);
      const Share lanes = share;
      const Lanes *rates = task.rates + first;
      const double *masses = task.inverse_masses + first;
      const Mask along_x = mirror.is_falling[0];
      const Mask along_y = is_image ? simd::Not(mirror.is_falling[1]) : mirror.is_falling[1];
      const Pack real_y = of_row.real[b], flight_y = of_row.imaginary[b];
      const Step *const x = steps;
      Point(*const target)[2] = points;
      for (std::size_t i = 0, image = n - 1; i < image; ++i, --image, rates += 4, masses += 4)
      {
        Pack rate[2], by_mass[2];
        for (const int m : {0, 1})
        {
          rate[m] = simd::IfThenElse(along_y, lanes.get(rates[m + 2]), lanes.get(rates[m]));
          by_mass[m] = simd::IfThenElse(along_y, spread(masses[m + 2]), spread(masses[m]));
        }
        swap_where(along_x, rate[0], rate[1]);
        swap_where(along_x, by_mass[0], by_mass[1]);
        for (const int m : {0, 1})
        {
          const std::size_t k = m == 0 ? i : image;
          const Pack flight_x = x[k / 2].imaginary[k % 2], of_y = by_mass[m] * flight_y;
          const Pack sum = simd::MulAdd(by_mass[m], flight_x, of_y);
          target[k][b] = {simd::MulAdd(spread(own.real / own.imaginary), sum,
                                       x[k / 2].real[0] + real_y + rate[m]),
                          {sum, simd::MulSub(by_mass[m], flight_x, of_y)}};
        }
      }
    }

    // The diagonal of a system at a cell's point (a, b).
    template <int system>
    static HWY_INLINE Complex diagonal(const Step &x, const Step &y, const Point (*cell)[2],
                                       const int a, const int b)
    {
      if (has_groups)
        return {cell[a][b].real, cell[a][b].imaginary[system]};
      return {x.real[a] + y.real[b],
              system == 0 ? x.imaginary[a] + y.imaginary[b] : x.imaginary[a] - y.imaginary[b]};
    }

    // One division serves all four numbers.
    static HWY_INLINE void invert_ends(const Step &x, const Step &y, const Point (*cell)[2],
                                       Ends &f)
    {
      Pair of_u = {diagonal<0>(x, y, cell, 0, 0), diagonal<1>(x, y, cell, 0, 0)};
      Pair of_d = {diagonal<0>(x, y, cell, 1, 1), diagonal<1>(x, y, cell, 1, 1)};
      const Pack u[2] = {of_u.first.norm(), of_u.second.norm()};
      const Pack d[2] = {of_d.first.norm(), of_d.second.norm()};
      const Pack both_u = u[0] * u[1], both_d = d[0] * d[1];
      const Pack by_all = spread(1) / (both_u * both_d);
      const Pack by_both_u = by_all * both_d, by_both_d = by_all * both_u;
      f.by_u = {of_u.first.conjugate_times(u[1] * by_both_u),
                of_u.second.conjugate_times(u[0] * by_both_u)};
      f.by_d = {of_d.first.conjugate_times(d[1] * by_both_d),
                of_d.second.conjugate_times(d[0] * by_both_d)};
    }

    // `places` are those of u, p, q and d, and the traces are by the point across the force.
    template <int system>
    static HWY_INLINE void solve(const Step &x, const Step &y, const Point (*cell)[2],
                                 const Ends &f, const Share share, FaceValues *const (&places)[4],
                                 Pair *x_traces, Pair *y_traces)
    {

      constexpr Complex Pair::*part = system == 0 ? &Pair::first : &Pair::second;
      Complex of_p = diagonal<system>(x, y, cell, 1, 0);
      Complex of_q = diagonal<system>(x, y, cell, 0, 1);
      Complex by_u = f.by_u.*part, by_d = f.by_d.*part;

      // The system of p and q is ((pp, −across), (−across, qq)).
      const Pack along_x = x.there_and_back, along_y = y.there_and_back;
      Complex pp = of_p.minus(along_x, by_u).minus(along_y, by_d);
      Complex qq = of_q.minus(along_y, by_u).minus(along_x, by_d);
      Complex across = (by_u + by_d).times(x.near * y.far); // or x.far y.near
      Complex determinant = (pp * qq).minus_square(across);
      const Pack by_norm = spread(1) / determinant.norm();

      Lanes(&at_u)[2] = places[0]->parts[system], (&at_p)[2] = places[1]->parts[system];
      Lanes(&at_q)[2] = places[2]->parts[system], (&at_d)[2] = places[3]->parts[system];
      Complex &x0 = x_traces[0].*part, &x1 = x_traces[1].*part;
      Complex &y0 = y_traces[0].*part, &y1 = y_traces[1].*part;
      Complex u_alone = by_u * share.get(at_u).plus(y.near_trace, y0).plus(x.near_trace, x0);
      Complex d_alone = by_d * share.get(at_d).plus(y.far_trace, y1).plus(x.far_trace, x1);
      Complex for_p = share.get(at_p)
                          .plus(y.near_trace, y1)
                          .plus(x.far_trace, x0)
                          .plus(x.near, u_alone)
                          .plus(y.far, d_alone);
      Complex for_q = share.get(at_q)
                          .plus(y.far_trace, y0)
                          .plus(x.near_trace, x1)
                          .plus(y.near, u_alone)
                          .plus(x.far, d_alone);
      Complex p_times = (qq * for_p).plus(across, for_q);
      Complex q_times = (pp * for_q).plus(across, for_p);
      Complex inverse = determinant.conjugate_times(by_norm);
      Complex p = inverse * p_times, q = inverse * q_times;
      Complex u = u_alone.plus(by_u, p.times(x.far).plus(y.far, q));
      Complex d = d_alone.plus(by_d, p.times(y.near).plus(x.near, q));
      share.put(u, at_u);
      share.put(p, at_p);
      share.put(q, at_q);
      share.put(d, at_d);

      const Pack of_far = spread(far_share / near_share);
      x0 = p.plus(of_far, u);
      x1 = d.plus(of_far, q);
      y0 = q.plus(of_far, u);
      y1 = d.plus(of_far, p);
    }

    const Diagonal &task;
    const Share share;
    const Mirror &mirror;
    const std::size_t n;      // the points along an axis
    Step *const steps;        // along x, in the order of the force
    Point (*const points)[2]; // of one row of cells, mirrored
    Step of_row;
    Ends ends[2]; // of this cell and the next
  };
}
HWY_AFTER_NAMESPACE();

#endif
