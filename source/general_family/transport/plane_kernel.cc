#include "general_family/transport/plane_kernel.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "general_family/transport/plane_kernel.cc"
#include <hwy/foreach_target.h>

#include "base/pack-inl.h"

#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace boltzsweep::HWY_NAMESPACE
{
  namespace plane
  {
    using namespace general::kernels;
    using Mask = simd::Mask<PackTag>;

    constexpr double root_two = 1.4142135623730951;
    constexpr double near_share = 1.3660254037844386; // as in momentum_space.h
    constexpr double far_share = 1 - near_share;

    // A number in each of a cell's two systems. Solving them in step gives the processor work for
    // the time that it waits for a division.
    struct Both
    {
      Pack first, second;

      HWY_INLINE Both operator+(const Both &b) const
      {
        return {first + b.first, second + b.second};
      }
      HWY_INLINE Both operator-(const Both &b) const
      {
        return {first - b.first, second - b.second};
      }
      HWY_INLINE Both operator*(const Both &b) const
      {
        return {first * b.first, second * b.second};
      }
      HWY_INLINE Both operator*(const Pack factor) const
      {
        return {factor * first, factor * second};
      }

      // One division serves both.
      HWY_INLINE Both reciprocal() const
      {
        return Both{second, first} * (spread(1) / (first * second));
      }
    };

    // A complex number in each of the two.
    struct Pair
    {
      Both re, im;

      HWY_INLINE Pair operator+(const Pair &z) const { return {re + z.re, im + z.im}; }
      HWY_INLINE Pair operator-(const Pair &z) const { return {re - z.re, im - z.im}; }
      HWY_INLINE Pair operator*(const Pack factor) const { return {re * factor, im * factor}; }
      HWY_INLINE Pair operator*(const Pair &z) const
      {
        return {re * z.re - im * z.im, re * z.im + im * z.re};
      }
      HWY_INLINE Pair plus(const Pair &a, const Pair &b) const
      {
        return {re + a.re * b.re - a.im * b.im, im + a.re * b.im + a.im * b.re};
      }
      HWY_INLINE Both norm() const { return re * re + im * im; }
      HWY_INLINE Pair conjugate_times(const Both &factor) const
      {
        return {re * factor, Both{spread(0), spread(0)} - im * factor};
      }
    };

    // A bilinear function, with the two numbers of FaceValues along x (bit 0 of the index) and
    // along y (bit 1).
    struct Modes
    {
      Pack of[4];

      HWY_INLINE void add(const Pack factor, const Modes &other)
      {
        for (int k = 0; k < 4; ++k)
          of[k] += factor * other.of[k];
      }
    };

    // The upwind derivatives act on two combinations of these as products with complex numbers:
    // that along x with (2 + i√2)/h on both, and that along y with the same and with its conjugate.
    // The way there and back doubles a function.
    HWY_INLINE Pair pair_of(const Modes &f)
    {
      return {{f.of[0] - f.of[3], f.of[0] + f.of[3]}, {f.of[1] + f.of[2], f.of[1] - f.of[2]}};
    }

    HWY_INLINE Modes modes_of(const Pair &z)
    {
      return {{z.re.first + z.re.second, z.im.first + z.im.second, z.im.first - z.im.second,
               z.re.second - z.re.first}};
    }

    // What the second pass must know of a momentum point with phonons.
    struct Point
    {
      Pack rate, inverse_mass;
    };

    // The same of a position along an axis: its terms in the diagonal, for a mass of one.
    struct Flight
    {
      Pack real, imaginary;
    };

    HWY_INLINE void swap_where(const Mask mask, Pack &a, Pack &b)
    {
      const Pack first = simd::IfThenElse(mask, b, a);
      b = simd::IfThenElse(mask, a, b);
      a = first;
    }

    HWY_INLINE void swap_where(const Mask mask, Pair &a, Pair &b)
    {
      swap_where(mask, a.re.first, b.re.first);
      swap_where(mask, a.re.second, b.re.second);
      swap_where(mask, a.im.first, b.im.first);
      swap_where(mask, a.im.second, b.im.second);
    }

    // Solves the lanes of one vector, slice by slice, in three passes. The first and the last take
    // the momentum points in their own order, so that all lanes share their data. The second must
    // follow each lane's force, so the points are mirrored in the lanes where it slows them down.
    //
    // The passes are bound by the second cache, so the loads and the solution take the place of the
    // front.
    template <bool has_groups>
    class Solver
    {
    public:
      Solver(Diagonal &task, const std::size_t lane)
          : task(task),
            lane(lane),
            n(2 * task.n_cells),
            points(reinterpret_cast<Point *>(task.work)),
            flights(reinterpret_cast<Flight *>(points + n * n)),
            couplings(reinterpret_cast<Pack *>(flights + 2 * n)),
            excess(reinterpret_cast<Modes *>(couplings + n)),
            excess_slopes(excess + task.n_groups),
            collided(excess_slopes + task.n_groups),
            density(halved_modes(task.density))
      {
        for (const int axis : {0, 1})
        {
          const Pack force = at(task.forces[axis]);
          is_falling[axis] = at(task.falling[axis]) > spread(0);
          forces[axis][0] = simd::IfThenZeroElse(is_falling[axis], force);
          forces[axis][1] = simd::IfThenElseZero(is_falling[axis], force);
          fitted[axis] = halved_modes(task.fitted[axis]);
          for (std::size_t k = 0; k < n; ++k)
          {
            const Pack speed = at(task.inverse_widths[axis]) *
                               simd::IfThenElse(is_falling[axis], spread(task.momenta[n - 1 - k]),
                                                spread(task.momenta[k]));
            flights[axis * n + k] = {spread(2) * speed, spread(root_two) * speed};
          }
          for (std::size_t k = 0; k < task.n_cells; ++k)
            couplings[axis * task.n_cells + k] =
                forces[axis][0] * spread(2 / width(k)) +
                forces[axis][1] * spread(2 / width(task.n_cells - 1 - k));
        }
        for (std::size_t g = task.n_groups; g-- > 0;)
        {
          excess[g] = halved_modes(task.excess[g]);
          collided[g] = zero();
          for (int k = 0; k < 4 && g + 1 < task.n_groups; ++k)
            excess_slopes[g].of[k] = excess[g + 1].of[k] - excess[g].of[k];
        }
      }

      void run()
      {
        for (std::size_t slice = 0; slice < task.n_slices; ++slice)
        {
          set_equations(slice);
          solve(slice);
          take_moments(slice);
        }
        store_corners(new_density, task.new_density);
        for (std::size_t g = 0; g < task.n_groups; ++g)
          store_corners(collided[g], task.collided[g]);
        for (const int axis : {0, 1})
        {
          store(spread(1. / 3) * outflow[axis][0] + spread(root_two / 6) * outflow[axis][1],
                task.outflow[axis].values + lane);
          store_corners(trace_sums[axis], task.trace_sums[axis]);
        }
      }

    private:
      static HWY_INLINE Modes zero() { return {{spread(0), spread(0), spread(0), spread(0)}}; }

      double width(const std::size_t cell) const { return task.nodes[cell + 1] - task.nodes[cell]; }

      HWY_INLINE Pack at(const Lanes &values) const { return load(values.values + lane); }

      // Loads are halved, which makes up for the doubling by Pair.
      HWY_INLINE Modes halved_modes(const Corners &f) const
      {
        const auto second = [](const Pack entering, const Pack leaving)
        { return spread(3 / root_two) * entering + spread(1 / root_two) * leaving; };
        Pack c[4];
        for (int k = 0; k < 4; ++k)
          c[k] = spread(0.5) * at(f.at[k]);
        const Pack top = second(c[2], c[3]);
        return {{c[3], top, second(c[1], c[3]), second(second(c[0], c[1]), top)}};
      }

      HWY_INLINE void store_corners(const Modes &f, Corners &corners) const
      {
        const auto entering = [](const Pack leaving, const Pack second)
        { return spread(root_two / 3) * second - spread(1. / 3) * leaving; };
        const Pack bottom = entering(f.of[0], f.of[2]);
        store(entering(bottom, entering(f.of[1], f.of[3])), corners.at[0].values + lane);
        store(bottom, corners.at[1].values + lane);
        store(entering(f.of[0], f.of[1]), corners.at[2].values + lane);
        store(f.of[0], corners.at[3].values + lane);
      }

      HWY_INLINE Pack rate_at(const std::size_t point) const
      {
        return at(task.rates[has_groups ? point : 0]);
      }

      HWY_INLINE Pair get(const FaceValues &place) const
      {
        const auto &parts = place.parts;
        return {{at(parts[0][0]), at(parts[0][1])}, {at(parts[1][0]), at(parts[1][1])}};
      }

      HWY_INLINE void put(const Pair &z, FaceValues &place) const
      {
        store(z.re.first, place.parts[0][0].values + lane);
        store(z.re.second, place.parts[0][1].values + lane);
        store(z.im.first, place.parts[1][0].values + lane);
        store(z.im.second, place.parts[1][1].values + lane);
      }

      HWY_INLINE Pair load_at(const std::size_t point, const Mask is_first_lane) const
      {
        const PointData &data = task.points[point];
        const Pack rate = rate_at(point);
        Pack of_density = rate * spread(data.maxwellian);
        for (const int axis : {0, 1})
          of_density = of_density + forces[axis][0] * spread(data.balance[axis][0]) +
                       forces[axis][1] * spread(data.balance[axis][1]);
        Modes sum = {{of_density * density.of[0], of_density * density.of[1],
                      of_density * density.of[2], of_density * density.of[3]}};
        if (task.extra != nullptr)
          sum.add(spread(1), halved_modes(task.extra[point]));
        if (has_groups)
        {
          sum.add(rate, excess[data.hat]);
          sum.add(rate * spread(data.hat_share), excess_slopes[data.hat]);
          for (const int axis : {0, 1})
            sum.add(spread(data.drifting[axis]), fitted[axis]);
        }

        // What flies in has the two modes −2 and 5√2 along its flight.
        const Pack along_x = spread(data.speeds[0]) * at(task.inverse_widths[0]);
        const Pack along_y = spread(data.speeds[1]) * at(task.inverse_widths[1]);
        const Pack second_x = spread(2.5 * root_two) * along_x;
        const Pack second_y = spread(2.5 * root_two) * along_y;
        const auto &parts = task.front[point].parts;
        for (const int k : {0, 1})
        {
          const Pack from_left = at(parts[0][k]);
          const Pack from_below =
              simd::IfThenElse(is_first_lane, spread(task.from_below[2 * point + k]),
                               simd::LoadU(PackTag(), reinterpret_cast<const double *>(parts) +
                                                          (2 + k) * general::n_lanes + lane - 1));
          sum.of[2 * k] -= along_x * from_left;
          sum.of[2 * k + 1] += second_x * from_left;
          sum.of[k] -= along_y * from_below;
          sum.of[k + 2] += second_y * from_below;
        }
        return pair_of(sum);
      }

      // The numbers within a slice of a point and its mirror images along x, along y and along
      // both.
      HWY_INLINE void images_of(const std::size_t i, const std::size_t j, std::size_t (&k)[4]) const
      {
        k[0] = j * n + i;
        k[1] = j * n + n - 1 - i;
        k[2] = (n - 1 - j) * n + i;
        k[3] = (n - 1 - j) * n + n - 1 - i;
      }

      template <typename Value>
      HWY_INLINE void mirror(Value &a, Value &b, Value &c, Value &d) const
      {
        swap_where(is_falling[0], a, b);
        swap_where(is_falling[0], c, d);
        swap_where(is_falling[1], a, c);
        swap_where(is_falling[1], b, d);
      }

      HWY_NOINLINE void set_equations(const std::size_t slice) const
      {
        const Solver self = *this; // a copy cannot change through the stores
        const Mask is_first_lane = simd::FirstN(PackTag(), lane == 0 ? 1 : 0);
        const std::size_t first = slice * n * n;
        FaceValues *const front = task.front + first;
        for (std::size_t j = 0; j < self.n / 2; ++j)
          for (std::size_t i = 0; i < self.n / 2; ++i)
          {
            std::size_t k[4];
            self.images_of(i, j, k);
            Pair loads[4] = {self.load_at(first + k[0], is_first_lane),
                             self.load_at(first + k[1], is_first_lane),
                             self.load_at(first + k[2], is_first_lane),
                             self.load_at(first + k[3], is_first_lane)};
            self.mirror(loads[0], loads[1], loads[2], loads[3]);
            for (int m = 0; m < 4; ++m)
              self.put(loads[m], front[k[m]]);
            if (has_groups)
              self.set_points(first, k);
          }
      }

      HWY_INLINE void set_points(const std::size_t first, const std::size_t (&k)[4]) const
      {
        Pack rates[4], masses[4];
        for (int m = 0; m < 4; ++m)
        {
          rates[m] = rate_at(first + k[m]);
          masses[m] = spread(task.points[first + k[m]].inverse_mass);
        }
        mirror(rates[0], rates[1], rates[2], rates[3]);
        mirror(masses[0], masses[1], masses[2], masses[3]);
        for (int m = 0; m < 4; ++m)
        {
          points[k[m]].rate = rates[m];
          points[k[m]].inverse_mass = masses[m];
        }
      }

      // The four points of a momentum cell: u lies upstream along both axes, d downstream along
      // both, p downstream along x alone and q along y alone. u and d meet only p and q, so they
      // are eliminated first. The traces are by the Gauss point across the force.
      HWY_INLINE void solve_cell(const std::size_t i, const std::size_t j, const Pack common,
                                 FaceValues *front, Pair *x, Pair *y) const
      {
        FaceValues *const lower = front + j * n + i;
        FaceValues *const upper = lower + n;
        const Pack cx = couplings[i / 2], cy = couplings[(n + j) / 2];
        const Pack nx = spread(near_share) * cx, fx = spread(far_share) * cx;
        const Pack ny = spread(near_share) * cy, fy = spread(far_share) * cy;
        const auto diagonal = [&](const std::size_t column, const std::size_t row) -> Pair
        {
          const Flight &along_x = flights[i + column], &along_y = flights[n + j + row];
          const Both imaginary = {along_x.imaginary + along_y.imaginary,
                                  along_x.imaginary - along_y.imaginary};
          const Point &point = points[(j + row) * n + i + column];
          const Pack real = has_groups ? common + cx + cy + point.rate +
                                             point.inverse_mass * (along_x.real + along_y.real)
                                       : common + cx + cy + along_y.real + along_x.real;
          return {{real, real}, has_groups ? imaginary * point.inverse_mass : imaginary};
        };
        const Pair of_u = diagonal(0, 0), of_d = diagonal(1, 1);
        const Pair by_u = of_u.conjugate_times(of_u.norm().reciprocal());
        const Pair by_d = of_d.conjugate_times(of_d.norm().reciprocal());
        const Pair pp = diagonal(1, 0) - by_u * (nx * fx) - by_d * (ny * fy);
        const Pair qq = diagonal(0, 1) - by_u * (ny * fy) - by_d * (nx * fx);
        const Pair across = (by_u + by_d) * (nx * fy); // nx fy equals ny fx
        const Pair determinant = pp * qq - across * across;
        const Both size = determinant.norm().reciprocal();

        const Pair u_alone = by_u * (get(lower[0]) + x[0] * nx + y[0] * ny);
        const Pair d_alone = by_d * (get(upper[1]) + x[1] * fx + y[1] * fy);
        const Pair for_p = get(lower[1]) + y[1] * ny + x[0] * fx + u_alone * nx + d_alone * fy;
        const Pair for_q = get(upper[0]) + y[0] * fy + x[1] * nx + u_alone * ny + d_alone * fx;
        const Pair p_times = (qq * for_p).plus(across, for_q);
        const Pair q_times = (pp * for_q).plus(across, for_p);
        const Pair inverse = determinant.conjugate_times(size);
        const Pair p = p_times * inverse;
        const Pair q = q_times * inverse;
        const Pair u = u_alone.plus(by_u, p * fx + q * fy);
        const Pair d = d_alone.plus(by_d, p * ny + q * nx);
        put(u, lower[0]);
        put(p, lower[1]);
        put(q, upper[0]);
        put(d, upper[1]);

        const auto at_end = [](const Pair &far, const Pair &near)
        { return near * spread(near_share) + far * spread(far_share); };
        x[0] = at_end(u, p);
        x[1] = at_end(q, d);
        y[0] = at_end(u, q);
        y[1] = at_end(p, d);
      }

      // The traces along one axis are mirrored with the points along the other.
      HWY_INLINE void mirror_lines(const int axis, Pair *lines) const
      {
        for (std::size_t k = 0; k < n / 2; ++k)
          swap_where(is_falling[1 - axis], lines[k], lines[n - 1 - k]);
      }

      HWY_NOINLINE void solve(const std::size_t slice)
      {
        Pair *const lines[2] = {reinterpret_cast<Pair *>(collided + task.n_groups),
                                reinterpret_cast<Pair *>(collided + task.n_groups) + n};
        for (const int axis : {0, 1})
        {
          for (std::size_t k = 0; k < n; ++k)
          {
            // Nothing comes down from beyond the largest momentum.
            Modes trace = halved_modes(task.traces[axis][slice * n + k]);
            for (Pack &mode : trace.of)
              mode = simd::IfThenZeroElse(is_falling[axis], mode);
            lines[axis][k] = pair_of(trace);
          }
          mirror_lines(axis, lines[axis]);
        }

        const Solver self = *this;
        const Pack common = spread(task.shift) + (has_groups ? spread(0) : rate_at(0));
        FaceValues *const front = task.front + slice * n * n;
        const double *const *const upcoming = task.upcoming;
        const std::size_t n_upcoming = lane == 0 ? task.n_upcoming : 0;
        const std::size_t per_slice = task.n_cells * task.n_cells;
        const std::size_t per_cell =
            (n_upcoming + per_slice * task.n_slices - 1) / (per_slice * task.n_slices);
        std::size_t next = slice * per_slice * per_cell;
        for (std::size_t j = 0; j < self.n; j += 2)
          for (std::size_t i = 0; i < self.n; i += 2)
          {
            for (const std::size_t end = std::min(next + per_cell, n_upcoming); next < end; ++next)
              hwy::Prefetch(upcoming[next]);
            self.solve_cell(i, j, common, front, lines[0] + j, lines[1] + i);
          }

        for (const int axis : {0, 1})
        {
          mirror_lines(axis, lines[axis]);
          for (std::size_t k = 0; k < n; ++k)
          {
            const Modes trace = modes_of(lines[axis][k]);
            store_corners(trace, task.traces[axis][slice * n + k]);
            trace_sums[axis].add(spread(task.line_weights[slice * n + k]), trace);
          }
        }
      }

      HWY_INLINE Modes solution_at(const std::size_t point) const
      {
        return modes_of(get(task.front[point]));
      }

      HWY_INLINE void take(const std::size_t point, const Modes &f, Modes &electrons,
                           Pack (&fluxes)[2][2]) const
      {
        const PointData &data = task.points[point];
        electrons.add(spread(data.weight), f);
        for (const int k : {0, 1})
        {
          store(f.of[2 * k], task.front[point].parts[0][k].values + lane);
          store(f.of[k], task.front[point].parts[1][k].values + lane);
          fluxes[0][k] += spread(data.flux_weights[0]) * f.of[2 * k];
          fluxes[1][k] += spread(data.flux_weights[1]) * f.of[k];
        }
        if (has_groups)
        {
          const Pack colliding = spread(data.weight) * rate_at(point);
          const Pack second = colliding * spread(data.hat_share);
          collided[data.hat].add(colliding - second, f);
          collided[data.hat + 1].add(second, f);
        }
        if (task.f != nullptr)
          store_corners(f, task.f[point]);
        if (task.means != nullptr)
          store(spread(1. / 9) * f.of[0] + spread(root_two / 18) * (f.of[1] + f.of[2]) +
                    spread(1. / 18) * f.of[3],
                task.means[point].values + lane);
      }

      HWY_NOINLINE void take_moments(const std::size_t slice)
      {
        const Solver self = *this;
        const std::size_t first = slice * n * n;
        Modes electrons = zero();
        Pack fluxes[2][2] = {{spread(0), spread(0)}, {spread(0), spread(0)}};
        for (std::size_t j = 0; j < n / 2; ++j)
          for (std::size_t i = 0; i < n / 2; ++i)
          {
            std::size_t k[4];
            self.images_of(i, j, k);
            Modes f[4] = {self.solution_at(first + k[0]), self.solution_at(first + k[1]),
                          self.solution_at(first + k[2]), self.solution_at(first + k[3])};
            for (int m = 0; m < 4; ++m)
              self.mirror(f[0].of[m], f[1].of[m], f[2].of[m], f[3].of[m]);
            self.take(first + k[0], f[0], electrons, fluxes);
            self.take(first + k[1], f[1], electrons, fluxes);
            self.take(first + k[2], f[2], electrons, fluxes);
            self.take(first + k[3], f[3], electrons, fluxes);
          }
        new_density.add(spread(1), electrons);
        for (const int axis : {0, 1})
          for (const int k : {0, 1})
            outflow[axis][k] += fluxes[axis][k];
      }

      Diagonal &task;
      std::size_t lane; // the first of the vector
      std::size_t n;    // the points along an axis
      Point *points;
      Flight *flights; // by axis, in the order of the force
      Pack *couplings; // by axis and momentum cell along the force: twice the force over the width
      Modes *excess, *excess_slopes, *collided;
      Modes density, fitted[2];
      Mask is_falling[2];
      Pack forces[2][2]; // by axis and Drift; zero in the lanes of the other Drift

      Modes new_density = zero();
      Modes trace_sums[2] = {zero(), zero()};
      Pack outflow[2][2] = {{spread(0), spread(0)}, {spread(0), spread(0)}};
    };
  }

  // The last lanes come first, as each reads what the lane before it left on the last diagonal.
  void sweep_diagonal(general::kernels::Diagonal &diagonal)
  {
    for (std::size_t end = general::n_lanes; end > 0; end -= pack_size)
      if (diagonal.n_groups > 0)
        plane::Solver<true>(diagonal, end - pack_size).run();
      else
        plane::Solver<false>(diagonal, end - pack_size).run();
  }
}
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boltzsweep
{
  HWY_EXPORT(sweep_diagonal);

  void general::kernels::sweep_diagonal(Diagonal &diagonal)
  {
    HWY_DYNAMIC_DISPATCH(sweep_diagonal)(diagonal);
  }
}
#endif
