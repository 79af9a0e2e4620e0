#include "general_family/transport/plane_kernel.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "general_family/transport/plane_kernel.cc"
#include <hwy/foreach_target.h>

#include "base/pack-inl.h"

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

    struct Complex
    {
      Pack re, im;

      HWY_INLINE Complex operator*(const Pack factor) const { return {factor * re, factor * im}; }
      HWY_INLINE Complex operator*(const Complex &z) const
      {
        return {re * z.re - im * z.im, re * z.im + im * z.re};
      }
      HWY_INLINE Complex operator+(const Complex &z) const { return {re + z.re, im + z.im}; }
      HWY_INLINE Complex operator-(const Complex &z) const { return {re - z.re, im - z.im}; }
      HWY_INLINE Complex plus(const Complex &a, const Complex &b) const
      {
        return {re + a.re * b.re - a.im * b.im, im + a.re * b.im + a.im * b.re};
      }
      HWY_INLINE Pack norm() const { return re * re + im * im; }
      HWY_INLINE Complex conjugate_times(const Pack factor) const
      {
        return {re * factor, simd::Neg(im) * factor};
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

    // The upwind derivatives act on these two combinations as products with complex numbers: that
    // along x with (2 + i√2)/h on both, and that along y with the same and with its conjugate. The
    // way there and back doubles a function.
    struct Pair
    {
      Complex z[2];
    };

    HWY_INLINE Pair pair_of(const Modes &f)
    {
      return {{{f.of[0] - f.of[3], f.of[1] + f.of[2]}, {f.of[0] + f.of[3], f.of[1] - f.of[2]}}};
    }

    HWY_INLINE Modes modes_of(const Pair &f)
    {
      return {{f.z[0].re + f.z[1].re, f.z[0].im + f.z[1].im, f.z[0].im - f.z[1].im,
               f.z[1].re - f.z[0].re}};
    }

    // One momentum point's equation, and later its solution in the place of the load.
    struct Equation
    {
      Pair load;
      Pack real, imaginary[2]; // of the diagonals, without the force
    };

    HWY_INLINE void swap_where(const Mask mask, Pack &a, Pack &b)
    {
      const Pack first = simd::IfThenElse(mask, b, a);
      b = simd::IfThenElse(mask, a, b);
      a = first;
    }

    // Solves the lanes of one vector, slice by slice, in three passes. The first and the last take
    // the momentum points in their own order, so that all lanes share their data. The second must
    // follow each lane's force, so the points are mirrored in the lanes where it slows them down.
    template <bool has_groups>
    class Solver
    {
    public:
      Solver(Diagonal &task, const std::size_t lane)
          : task(task),
            lane(lane),
            n(2 * task.n_cells),
            equations(reinterpret_cast<Equation *>(task.work)),
            couplings(reinterpret_cast<Pack *>(equations + n * n)),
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

      HWY_INLINE Equation equation_at(const std::size_t point, const Mask is_first_lane) const
      {
        const PointData &data = task.points[point];
        const Pack rate = at(task.rates[point]);
        Modes sum = task.extra != nullptr ? halved_modes(task.extra[point]) : zero();
        Pack of_density = rate * spread(data.maxwellian);
        for (const int axis : {0, 1})
          of_density = of_density + forces[axis][0] * spread(data.balance[axis][0]) +
                       forces[axis][1] * spread(data.balance[axis][1]);
        sum.add(of_density, density);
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
        for (const int k : {0, 1})
        {
          const Pack from_left = along_x * at(task.fronts[0][point].parts[k]);
          const Pack from_below =
              along_y *
              simd::IfThenElse(is_first_lane, spread(task.from_below[2 * point + k]),
                               simd::LoadU(PackTag(), task.fronts[1][point].parts[k].values + lane - 1));
          sum.of[2 * k] -= from_left;
          sum.of[2 * k + 1] += spread(2.5 * root_two) * from_left;
          sum.of[k] -= from_below;
          sum.of[k + 2] += spread(2.5 * root_two) * from_below;
        }
        return {pair_of(sum),
                rate + spread(task.shift) + spread(2) * (along_x + along_y),
                {along_x + along_y, along_x - along_y}};
      }

      // The numbers within a slice of a point and its mirror images along x, along y and along both.
      HWY_INLINE void images_of(const std::size_t i, const std::size_t j, std::size_t (&k)[4]) const
      {
        k[0] = j * n + i;
        k[1] = j * n + n - 1 - i;
        k[2] = (n - 1 - j) * n + i;
        k[3] = (n - 1 - j) * n + n - 1 - i;
      }

      HWY_INLINE void mirror(Pack &a, Pack &b, Pack &c, Pack &d) const
      {
        swap_where(is_falling[0], a, b);
        swap_where(is_falling[0], c, d);
        swap_where(is_falling[1], a, c);
        swap_where(is_falling[1], b, d);
      }

      HWY_INLINE void mirror(Pair &a, Pair &b, Pair &c, Pair &d) const
      {
        for (const int s : {0, 1})
        {
          mirror(a.z[s].re, b.z[s].re, c.z[s].re, d.z[s].re);
          mirror(a.z[s].im, b.z[s].im, c.z[s].im, d.z[s].im);
        }
      }

      HWY_NOINLINE void set_equations(const std::size_t slice) const
      {
        const Solver self = *this; // a copy cannot change through the stores
        const Mask is_first_lane = simd::FirstN(PackTag(), lane == 0 ? 1 : 0);
        for (std::size_t j = 0; j < n / 2; ++j)
          for (std::size_t i = 0; i < n / 2; ++i)
          {
            std::size_t k[4];
            self.images_of(i, j, k);
            const std::size_t first = slice * n * n;
            Equation a = self.equation_at(first + k[0], is_first_lane);
            Equation b = self.equation_at(first + k[1], is_first_lane);
            Equation c = self.equation_at(first + k[2], is_first_lane);
            Equation d = self.equation_at(first + k[3], is_first_lane);
            self.mirror(a.load, b.load, c.load, d.load);
            self.mirror(a.real, b.real, c.real, d.real);
            for (const int s : {0, 1})
              self.mirror(a.imaginary[s], b.imaginary[s], c.imaginary[s], d.imaginary[s]);
            self.put(a, k[0]);
            self.put(b, k[1]);
            self.put(c, k[2]);
            self.put(d, k[3]);
          }
      }

      // Member by member, as the compiler would copy a whole struct through the stack.
      HWY_INLINE void put(const Equation &equation, const std::size_t k) const
      {
        equations[k].real = equation.real;
        for (const int s : {0, 1})
        {
          put(equation.load.z[s], equations[k].load.z[s]);
          equations[k].imaginary[s] = equation.imaginary[s];
        }
      }

      static HWY_INLINE void put(const Complex &z, Complex &place)
      {
        place.re = z.re;
        place.im = z.im;
      }

      // The four points of a momentum cell: u lies upstream along both axes, d downstream along both,
      // p downstream along x alone and q along y alone. u and d meet only p and q, so they are
      // eliminated first. The traces are by the Gauss point across the force.
      static HWY_INLINE void solve_cell(const int s, Equation *lower, Equation *upper, const Pack cx,
                                        const Pack cy, Complex &x0, Complex &x1, Complex &y0,
                                        Complex &y1)
      {
        const Pack nx = spread(near_share) * cx, fx = spread(far_share) * cx;
        const Pack ny = spread(near_share) * cy, fy = spread(far_share) * cy;
        const auto diagonal = [&](const Equation &equation) {
          return Complex{equation.real + (cx + cy), spread(root_two) * equation.imaginary[s]};
        };
        const Complex of_u = diagonal(lower[0]), of_d = diagonal(upper[1]);
        const Pack both = spread(1) / (of_u.norm() * of_d.norm());
        const Complex by_u = of_u.conjugate_times(both * of_d.norm());
        const Complex by_d = of_d.conjugate_times(both * of_u.norm());
        const Complex pp = diagonal(lower[1]) - by_u * (nx * fx) - by_d * (ny * fy);
        const Complex qq = diagonal(upper[0]) - by_u * (ny * fy) - by_d * (nx * fx);
        const Complex across = (by_u + by_d) * (nx * fy); // nx fy equals ny fx
        const Complex determinant = pp * qq - across * across;
        const Complex inverse = determinant.conjugate_times(spread(1) / determinant.norm());

        const Complex u_alone = by_u * (lower[0].load.z[s] + x0 * nx + y0 * ny);
        const Complex d_alone = by_d * (upper[1].load.z[s] + x1 * fx + y1 * fy);
        const Complex for_p = lower[1].load.z[s] + y1 * ny + x0 * fx + u_alone * nx + d_alone * fy;
        const Complex for_q = upper[0].load.z[s] + y0 * fy + x1 * nx + u_alone * ny + d_alone * fx;
        const Complex p = (qq * for_p).plus(across, for_q) * inverse;
        const Complex q = (pp * for_q).plus(across, for_p) * inverse;
        const Complex u = u_alone.plus(by_u, p * fx + q * fy);
        const Complex d = d_alone.plus(by_d, p * ny + q * nx);
        put(u, lower[0].load.z[s]);
        put(p, lower[1].load.z[s]);
        put(q, upper[0].load.z[s]);
        put(d, upper[1].load.z[s]);

        const auto at_end = [](const Complex &far, const Complex &near)
        { return near * spread(near_share) + far * spread(far_share); };
        put(at_end(u, p), x0);
        put(at_end(q, d), x1);
        put(at_end(u, q), y0);
        put(at_end(p, d), y1);
      }

      // The traces along one axis are mirrored with the points along the other.
      HWY_INLINE void mirror_lines(const int axis, Pair *lines) const
      {
        for (std::size_t k = 0; k < n / 2; ++k)
          for (const int s : {0, 1})
          {
            swap_where(is_falling[1 - axis], lines[k].z[s].re, lines[n - 1 - k].z[s].re);
            swap_where(is_falling[1 - axis], lines[k].z[s].im, lines[n - 1 - k].z[s].im);
          }
      }

      HWY_NOINLINE void solve(const std::size_t slice)
      {
        Pair *const lines[2] = {reinterpret_cast<Pair *>(collided + task.n_groups),
                                reinterpret_cast<Pair *>(collided + task.n_groups) + n};
        for (const int axis : {0, 1})
        {
          for (std::size_t k = 0; k < n; ++k)
            lines[axis][k] = pair_of(halved_modes(task.traces[axis][slice * n + k]));
          mirror_lines(axis, lines[axis]);
        }

        const std::size_t size = n;
        Equation *const all = equations;
        const Pack *const coupling = couplings;
        for (std::size_t j = 0; j < size; j += 2)
          for (std::size_t i = 0; i < size; i += 2)
            for (const int s : {0, 1})
              solve_cell(s, all + j * size + i, all + (j + 1) * size + i, coupling[i / 2],
                         coupling[(size + j) / 2], lines[0][j].z[s], lines[0][j + 1].z[s],
                         lines[1][i].z[s], lines[1][i + 1].z[s]);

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

      HWY_INLINE void take(const std::size_t point, const Modes &f, Modes &electrons,
                           Pack (&fluxes)[2][2]) const
      {
        const PointData &data = task.points[point];
        electrons.add(spread(data.weight), f);
        for (const int k : {0, 1})
        {
          store(f.of[2 * k], task.fronts[0][point].parts[k].values + lane);
          store(f.of[k], task.fronts[1][point].parts[k].values + lane);
          fluxes[0][k] += spread(data.flux_weights[0]) * f.of[2 * k];
          fluxes[1][k] += spread(data.flux_weights[1]) * f.of[k];
        }
        if (has_groups)
        {
          const Pack colliding = spread(data.weight) * at(task.rates[point]);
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
        Modes electrons = zero();
        Pack fluxes[2][2] = {{spread(0), spread(0)}, {spread(0), spread(0)}};
        for (std::size_t j = 0; j < n / 2; ++j)
          for (std::size_t i = 0; i < n / 2; ++i)
          {
            std::size_t k[4];
            self.images_of(i, j, k);
            Modes f[4] = {modes_of(equations[k[0]].load), modes_of(equations[k[1]].load),
                          modes_of(equations[k[2]].load), modes_of(equations[k[3]].load)};
            for (int m = 0; m < 4; ++m)
              self.mirror(f[0].of[m], f[1].of[m], f[2].of[m], f[3].of[m]);
            const std::size_t first = slice * n * n;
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
      Equation *equations;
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
