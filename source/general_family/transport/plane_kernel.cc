#include "general_family/transport/plane_kernel.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "general_family/transport/plane_kernel.cc"
#include <hwy/foreach_target.h>

#include "general_family/transport/plane_elimination-inl.h"
#include "general_family/transport/plane_traces-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace boltzsweep::HWY_NAMESPACE
{
  namespace plane
  {
    // The places of a momentum point and of its images along x, along y and along both, in an array
    // by point.
    template <typename Item>
    struct Images
    {
      HWY_INLINE Images(Item *slice, const std::size_t n, const std::size_t row)
          : at{slice + row * n, slice + row * n + n - 1, slice + (n - 1 - row) * n,
               slice + (n - row) * n - 1}
      {
      }

      HWY_INLINE Item &operator[](const int image) const { return *at[image]; }
      HWY_INLINE bool is_done() const { return at[0] > at[1]; }
      HWY_INLINE void advance() { ++at[0], --at[1], ++at[2], --at[3]; }

      Item *at[4];
    };

    // Fetches Diagonal::upcoming at an even pace, over a number of calls.
    class Fetcher
    {
    public:
      Fetcher(const double *const *runs, const std::size_t n_runs, const std::size_t n_calls)
          : first(runs),
            next(runs),
            per_call(n_runs * unit / n_calls)
      {
      }

      HWY_INLINE void operator()()
      {
        progress += per_call;
        for (; next < first + progress / unit; ++next)
          for (std::size_t line = 0; line < lines_in_a_run; ++line)
            __builtin_prefetch(*next + line * numbers_in_a_line, 0, 1); // not into the first cache
      }

    private:
      static constexpr std::size_t unit = 1 << 16; // for fractions of a run

      const double *const *first, *const *next;
      std::size_t per_call, progress = unit - 1;
    };

    // Solves the lanes of one vector, slice by slice, in three passes. The first and the last take
    // the momentum points in their own order, so that all lanes share their data. The second must
    // follow each lane's force, so the points are mirrored in the lanes where it slows them down.
    //
    // A slice is too large for the first cache. So the right sides and the solution take the place
    // of the front, and the passes take turns row by row.
    template <bool has_groups, bool is_lumped>
    class Solver
    {
    public:
      Solver(Diagonal &task, const Share share, Room room)
          : task(task),
            share(share),
            mirror(task, share),
            n(2 * task.n_cells),
            hats(room.take<Hat>(task.n_groups)),
            collided(room.take<Pair>(task.n_groups)),
            drive{pair_of<is_lumped>(share.get(task.drive[0])),
                  pair_of<is_lumped>(share.get(task.drive[1]))},
            line_sources(room.take<LineSource>(n)),
            traces{{task, share, mirror, 0, room}, {task, share, mirror, 1, room}},
            elimination(task, share, mirror, room)
      {
        for (std::size_t g = 0; g < task.n_groups; ++g)
        {
          hats[g].excess = pair_of<is_lumped>(share.get(task.excess[g]));
          collided[g] = Pair::zero();
          if (g > 0)
            hats[g - 1].slope = hats[g].excess.plus(spread(-1), hats[g - 1].excess);
        }
      }

      void run()
      {
        Fetcher fetcher(task.upcoming, share.first() == 0 ? task.n_upcoming : 0,
                        task.n_cells * task.n_cells * task.n_slices);
        for (std::size_t slice = 0; slice < task.n_slices; ++slice)
        {
          elimination.prepare_row(slice, 0);
          for (Traces<is_lumped> &along_axis : traces)
            along_axis.enter(slice);
          if (task.balances_lines)
            traces[1].balance_lines(slice, drive[1], line_sources);
          for (std::size_t j = 0; j < n; j += 2)
          {
            for (std::size_t row = j; row < std::min(j + 2, n / 2); ++row)
            {
              task.balances_lines ? set_right_sides<true>(slice, row)
                                  : set_right_sides<false>(slice, row);
              if (task.extra != nullptr)
                add_extra<true>(slice, row);
              else if (task.has_sink)
                add_extra<false>(slice, row);
            }
            elimination.solve_row(j / 2, task.front + slice * n * n, traces[0].lines,
                                  traces[1].lines, fetcher);
            if (j + 2 < n)
              elimination.prepare_row(slice, j / 2 + 1);
            for (std::size_t image = std::max(j, n / 2); image < j + 2; ++image)
            {
              if (task.f != nullptr || task.means != nullptr)
                show_f(slice, n - 1 - image);
              take_moments(slice, n - 1 - image);
            }
          }
          for (Traces<is_lumped> &along_axis : traces)
            along_axis.leave(slice);
        }

        store_results();
      }

    private:
      static constexpr general::UpwindElement own = element<is_lumped>;

      struct Hat
      {
        Pair excess, slope; // toward the next
      };

      struct Sums
      {
        Pair density;
        Pack fluxes[2][2]; // as in FaceValues
      };

      // The Maxwellian has a quarter of its density in each quadrant.
      void store_results() const
      {
        const CornerPacks density = share.get(task.density), zero = CornerPacks::zero();
        share.put(corners_of<is_lumped>(sums.density, density.times(spread(0.25))),
                  task.new_density);
        share.put(
            corners_of<is_lumped>(traces[1].plus_loss(traces[0].plus_loss(Pair::zero())), zero),
            task.lost);
        for (std::size_t g = 0; g < task.n_groups; ++g)
          share.put(corners_of<is_lumped>(
                        collided[g],
                        g + 1 == task.n_groups ? corners_of<is_lumped>(beyond_hats, zero) : zero),
                    task.collided[g]);
        for (const int axis : {0, 1})
          share.put(spread(0.5 * (1 + own.entering(1, 0))) * sums.fluxes[axis][0] +
                        spread(0.5 * own.entering(0, 1)) * sums.fluxes[axis][1] +
                        spread(0.5 * task.maxwellian_flux) * (density.at[1 + axis] + density.at[3]),
                    task.outflow[axis]);
      }

      template <typename Item>
      HWY_INLINE Images<Item> images(Item *by_point, const std::size_t slice,
                                     const std::size_t row) const
      {
        return {by_point + slice * n * n, n, row};
      }

      // Where a row and its image begin in the tables that take the points in fours.
      std::size_t first_four(const std::size_t slice, const std::size_t row) const
      {
        return (slice * n + 2 * row) * n;
      }

      // What flies in is a source with two modes, as in FaceValues. This is half of the second.
      static HWY_INLINE Pack of_mode(const Pack inflow)
      {
        return spread(0.5 * own.mode(own.of_inflow[0], own.of_inflow[1])) * inflow;
      }

      // The passes take a row together with its image. They work on copies of the members, which
      // cannot change through the stores.
      template <bool balances_lines>
      HWY_NOINLINE void set_right_sides(const std::size_t slice, const std::size_t row) const
      {
        const Share share = this->share;
        const Mirror mirror = this->mirror;
        const PointSource *sources = task.sources + first_four(slice, row);
        const Lanes *rates = task.rates + (has_groups ? first_four(slice, row) : 0);
        const Hat *const hats = this->hats;
        const Pack inverse_widths[2] = {share.get(task.inverse_widths[0]),
                                        share.get(task.inverse_widths[1])};
        const Mask is_first_lane = simd::FirstN(PackTag(), share.first() == 0 ? 1 : 0);
        auto from_below = images(task.from_below, slice, row);
        const LineSource *lines[2] = {line_sources, line_sources + n - 1};
        for (auto front = images(task.front, slice, row); !front.is_done(); front.advance(),
                  from_below.advance(), ++lines[0], --lines[1], sources += 4,
                  rates += has_groups ? 4 : 0)
        {
          Pair z[4];
#pragma GCC unroll 4
          for (int m = 0; m < 4; ++m)
          {
            const PointSource &source = sources[m];
            const auto &parts = front[m].parts;

            // With relaxation the band is parabolic, and images share their speeds.
            const Pack along_x =
                spread(sources[has_groups ? m : m & 1].speeds[0]) * inverse_widths[0];
            const Pack along_y =
                spread(sources[has_groups ? m : m & 2].speeds[1]) * inverse_widths[1];
            Pack sum[2], difference[2];
            for (const int k : {0, 1})
            {
              const double *lane_before =
                  reinterpret_cast<const double *>(parts) + (2 + k) * n_lanes + share.first() - 1;
              const Pack below = simd::IfThenElse(is_first_lane, spread(from_below[m][k]),
                                                  simd::LoadU(PackTag(), lane_before));
              const Pack left = along_x * share.get(parts[0][k]);
              sum[k] = simd::MulAdd(along_y, below, left);
              difference[k] = simd::NegMulAdd(along_y, below, left);
            }

            const Pack of_x = spread(source.drifting[0]);
            const Pair &x = drive[0];
            z[m] = Pair{{simd::MulSub(of_x, x.first.re, of_mode(sum[1])),
                         simd::MulAdd(of_x, x.first.im, of_mode(sum[0]))},
                        {simd::MulAdd(of_x, x.second.re, of_mode(sum[1])),
                         simd::MulAdd(of_x, x.second.im, of_mode(difference[0]))}}
                       .plus(spread(source.drifting[1]),
                             balances_lines ? lines[m & 1]->drive : drive[1]);
            if (balances_lines)
              z[m] = z[m].plus(simd::IfThenElse(mirror.is_falling[1], spread(source.balance[1]),
                                                spread(source.balance[0])),
                               lines[m & 1]->push);
            if (own.of_inflow[1] != 0)
              z[m] = z[m].plus(spread(0.5 * own.of_inflow[1]),
                               {{sum[0], sum[1]}, {sum[0], simd::Neg(difference[1])}});
            if (has_groups)
            {
              const Hat &hat = hats[source.hat];
              z[m] = z[m].plus(share.get(rates[m]),
                               hat.excess.plus(spread(source.hat_share), hat.slope));
            }
          }
          mirror(z);
          for (int m = 0; m < 4; ++m)
            share.put(z[m], front[m]);
        }
      }

      template <bool has_extra>
      HWY_NOINLINE void add_extra(const std::size_t slice, const std::size_t row) const
      {
        const CornerPacks taken =
            share.get(task.sink).minus(spread(-task.shift), share.get(task.density));
        for (auto front = images(task.front, slice, row); !front.is_done(); front.advance())
        {
          Pair z[4];
          for (int m = 0; m < 4; ++m)
          {
            const std::ptrdiff_t point = &front[m] - task.front;
            const CornerPacks extra =
                has_extra ? share.get(task.extra[point]) : CornerPacks::zero();
            z[m] = pair_of<is_lumped>(extra.minus(spread(task.maxwellian[point]), taken));
          }
          mirror(z);
          for (int m = 0; m < 4; ++m)
            share.put(share.get(front[m]).plus(spread(1), z[m]), front[m]);
        }
      }

      HWY_NOINLINE void show_f(const std::size_t slice, const std::size_t row) const
      {
        const CornerPacks density = share.get(task.density);
        for (auto front = images(task.front, slice, row); !front.is_done(); front.advance())
        {
          Pair z[4] = {share.get(front[0]), share.get(front[1]), share.get(front[2]),
                       share.get(front[3])};
          mirror(z);
          for (int m = 0; m < 4; ++m)
          {
            const std::ptrdiff_t point = &front[m] - task.front;
            const CornerPacks f =
                corners_of<is_lumped>(z[m], density.times(spread(task.maxwellian[point])));
            if (task.f != nullptr)
              share.put(f, task.f[point]);
            if (task.means != nullptr)
              share.put(spread(0.25) * (f.at[0] + f.at[1] + f.at[2] + f.at[3]), task.means[point]);
          }
        }
      }

      HWY_NOINLINE void take_moments(const std::size_t slice, const std::size_t row)
      {
        const Share share = this->share;
        const Mirror mirror = this->mirror;
        const PointWeights *four_weights = task.weights + first_four(slice, row);
        const Lanes *rates = task.rates + (has_groups ? first_four(slice, row) : 0);
        Pair *const collided = this->collided;
        const bool has_last_lane = share.first() + pack_size == n_lanes;
        const std::size_t last_hat = task.n_groups - 1;
        Sums total = sums;
        Pair beyond = has_groups ? beyond_hats : Pair::zero();
        auto to_above = images(task.to_above, slice, row);
        for (auto front = images(task.front, slice, row); !front.is_done();
             front.advance(), to_above.advance(), four_weights += 4, rates += has_groups ? 4 : 0)
        {
          Pair z[4] = {share.get(front[0]), share.get(front[1]), share.get(front[2]),
                       share.get(front[3])};
          mirror(z);
#pragma GCC unroll 4
          for (int m = 0; m < 4; ++m)
          {
            const PointWeights &weights = four_weights[m];
            auto &parts = front[m].parts;
            total.density = total.density.plus(spread(weights.density), z[m]);
            for (const int axis : {0, 1})
            {
              const Complex face = {z[m].last_corner(), z[m].across(axis)};
              const Pack weight = spread(weights.fluxes[axis]);
              total.fluxes[axis][0] += weight * face.re;
              total.fluxes[axis][1] += weight * face.im;
              share.put(face, parts[axis]);
            }
            if (has_last_lane)
              to_above[m] = {parts[1][0][n_lanes - 1], parts[1][1][n_lanes - 1]};
            if (has_groups &&
                weights.hat == last_hat) // so many lie there that it is worth a branch
              beyond = beyond.plus(spread(weights.density) * share.get(rates[m]), z[m]);
            else if (has_groups)
            {
              Pair *const tallies = collided + weights.hat;
              const Pack rate = share.get(rates[m]);
              for (const int k : {0, 1})
                tallies[k] = tallies[k].plus(spread(weights.hats[k]) * rate, z[m]);
            }
          }
        }
        sums = total;
        if (has_groups)
          beyond_hats = beyond;
      }

      Diagonal &task;
      const Share share;
      const Mirror mirror;
      const std::size_t n; // the points along an axis
      Hat *const hats;
      Pair *const collided;
      const Pair drive[2];
      LineSource *const line_sources; // of a slice, along y
      Traces<is_lumped> traces[2];
      Elimination<has_groups, is_lumped> elimination;

      Pair beyond_hats = Pair::zero(); // the collisions beyond the last hat's node
      Sums sums = {Pair::zero(), {{spread(0), spread(0)}, {spread(0), spread(0)}}};
    };
  }

  // The last lanes come first, as each reads what the lane before it left on the last diagonal.
  void sweep_diagonal(general::kernels::Diagonal &diagonal)
  {
    for (std::size_t end = n_lanes; end > 0; end -= pack_size)
    {
      const plane::Share share = {end - pack_size};
      const plane::Room room(diagonal.work);
      if (diagonal.n_groups > 0)
        plane::Solver<true, true>(diagonal, share, room).run();
      else if (diagonal.is_lumped)
        plane::Solver<false, true>(diagonal, share, room).run();
      else
        plane::Solver<false, false>(diagonal, share, room).run();
    }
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
