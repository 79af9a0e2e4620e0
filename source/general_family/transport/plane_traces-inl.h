// The traces of plane_kernel.cc, on their way from the cells into the lanes and back.
#if defined(BOLTZSWEEP_PLANE_TRACES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BOLTZSWEEP_PLANE_TRACES_INL_H
#undef BOLTZSWEEP_PLANE_TRACES_INL_H
#else
#define BOLTZSWEEP_PLANE_TRACES_INL_H
#endif

#include "general_family/transport/plane_numbers-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace boltzsweep::HWY_NAMESPACE::plane
{
  HWY_INLINE void transpose([[maybe_unused]] Pack (&rows)[pack_size])
  {
#if HWY_TARGET != HWY_SCALAR
    for (std::size_t done = 1; done < pack_size; done *= 2)
    {
      Pack sorted[pack_size];
      for (std::size_t k = 0; k < pack_size / 2; ++k)
      {
        sorted[k] = simd::ConcatEven(PackTag(), rows[2 * k + 1], rows[2 * k]);
        sorted[pack_size / 2 + k] = simd::ConcatOdd(PackTag(), rows[2 * k + 1], rows[2 * k]);
      }
      for (std::size_t k = 0; k < pack_size; ++k)
        rows[k] = sorted[k];
    }
#endif
  }

  // The factors of |v| M and of the balance in the right sides of one line.
  struct LineSource
  {
    Pair drive, push;
  };

  // What the force along one axis carries into the lines of a slice, and out of them.
  template <bool is_lumped>
  class Traces
  {
  public:
    Traces(const Diagonal &task, const Share share, const Mirror &mirror, const int axis,
           Room &room)
        : lines(room.take<Pair>(2 * task.n_cells)),
          corners(room.take<CornerPacks>(2 * task.n_cells)),
          task(task),
          share(share),
          mirror(mirror),
          axis(axis),
          n(2 * task.n_cells)
    {
    }

    HWY_NOINLINE void enter(const std::size_t slice) const
    {
      const Mask is_falling = mirror.is_falling[axis], is_mirrored = mirror.is_falling[1 - axis];
      if (mirror.all_fall[axis] && !(axis == 1 && task.balances_lines))
      {
        std::fill_n(lines, n, Pair::zero());
        return;
      }
      for (int corner = 0; corner < 4; ++corner)
        read(corner, slice * n);
      const CornerPacks density = share.get(task.density);
      const Pack factor = simd::IfThenZeroElse(is_falling, spread(1 / near_share));
      const double *const at_rest = task.maxwellian_at_rest + slice * n;
      for (std::size_t k = 0, image = n - 1; k < image; ++k, --image)
      {
        Pair a = pair_of<is_lumped>(corners[k].minus(spread(at_rest[k]), density), factor);
        Pair b = pair_of<is_lumped>(corners[image].minus(spread(at_rest[image]), density), factor);
        swap_where(is_mirrored, a, b);
        lines[k] = a;
        lines[image] = b;
      }
    }

    // After enter(), set what each line's surplus adds to `drive`, and its factor of the balance.
    HWY_NOINLINE void balance_lines(const std::size_t slice, const Pair &drive, LineSource *sources)
    {
      const CornerPacks density = share.get(task.density);
      const CornerPacks of_own = share.get(task.fitted_of_own);
      const CornerPacks of_other = share.get(task.fitted_of_other);
      const Pack force = share.get(task.forces[axis]);
      Pair total = sum;
      for (std::size_t k = 0, line = slice * n; k < n; ++k, ++line)
      {
        const CornerPacks surplus =
            corners[k].times(spread(1 / task.maxwellian_at_rest[line])).minus(spread(1), density);
        CornerPacks fitted;
        for (int corner = 0; corner < 4; ++corner)
          fitted.at[corner] = of_own.at[corner] * surplus.at[corner] +
                              of_other.at[corner] * surplus.at[corner ^ 1 << axis];
        sources[k] = {drive.plus(spread(1), pair_of<is_lumped>(fitted)),
                      pair_of<is_lumped>(surplus, force)};
        total =
            total.plus(spread(-task.line_weights[line] * task.maxwellian_at_end[line] / near_share),
                       pair_of<is_lumped>(surplus));
      }
      sum = total;
    }

    HWY_NOINLINE void leave(const std::size_t slice)
    {
      const Mask is_mirrored = mirror.is_falling[1 - axis];
      const bool is_wanted = mirror.all_fall[axis] || mirror.is_mixed[axis];
      const CornerPacks density = share.get(task.density);
      const double *const at_rest = task.maxwellian_at_rest + slice * n;
      const double *const weights = task.line_weights + slice * n;
      Pair total = sum;
      for (std::size_t k = 0, image = n - 1; k < image; ++k, --image)
      {
        Pair a = lines[k], b = lines[image];
        swap_where(is_mirrored, a, b);
        total = total.plus(spread(weights[k]), a).plus(spread(weights[image]), b);
        if (is_wanted)
        {
          corners[k] = corners_of<is_lumped>(a, density.times(spread(at_rest[k])), near_share);
          corners[image] =
              corners_of<is_lumped>(b, density.times(spread(at_rest[image])), near_share);
        }
      }
      sum = total;
      for (int corner = 0; corner < 4 && is_wanted; ++corner)
        write(corner, slice * n);
    }

    // What rises past the largest momentum is lost, but the balance gives back what its Maxwellians
    // would lose. So only the rest counts.
    HWY_INLINE Pair plus_loss(const Pair &lost) const
    {
      return lost.plus(simd::IfThenZeroElse(mirror.is_falling[axis],
                                            spread(near_share) * share.get(task.forces[axis])),
                       sum);
    }

    // g over near_share, which saves a product in each cell. The lines are mirrored with the points
    // along the other axis.
    Pair *const lines;

  private:
    HWY_INLINE void read(const int corner, const std::size_t first) const
    {
      const double *const *const of_lanes = task.given_traces[axis][corner] + share.first();
      if (n < pack_size)
        for (std::size_t k = 0; k < n; ++k)
        {
          Lanes values;
          for (std::size_t lane = 0; lane < pack_size; ++lane)
            values[lane] = of_lanes[lane][first + k];
          corners[k].at[corner] = load(values.values);
        }
      else
        for (std::size_t next = 0; next < n; next += pack_size)
        {
          const std::size_t k = std::min(next, n - pack_size); // the last block may overlap
          Pack block[pack_size];
          for (std::size_t lane = 0; lane < pack_size; ++lane)
            block[lane] = simd::LoadU(PackTag(), of_lanes[lane] + first + k);
          transpose(block);
          CornerPacks *const target = corners + k;
          for (std::size_t line = 0; line < pack_size; ++line)
            target[line].at[corner] = block[line];
        }
    }

    HWY_INLINE void write(const int corner, const std::size_t first) const
    {
      double *const *const of_lanes = task.swept_traces[axis][corner] + share.first();
      if (n < pack_size)
        for (std::size_t k = 0; k < n; ++k)
        {
          Lanes values;
          store(corners[k].at[corner], values.values);
          for (std::size_t lane = 0; lane < pack_size; ++lane)
            of_lanes[lane][first + k] = values[lane];
        }
      else
        for (std::size_t next = 0; next < n; next += pack_size)
        {
          const std::size_t k = std::min(next, n - pack_size);
          Pack block[pack_size];
          for (std::size_t line = 0; line < pack_size; ++line)
            block[line] = corners[k + line].at[corner];
          transpose(block);
          for (std::size_t lane = 0; lane < pack_size; ++lane)
            simd::StoreU(block[lane], PackTag(), of_lanes[lane] + first + k);
        }
    }

    CornerPacks *const corners; // by line
    const Diagonal &task;
    const Share share;
    const Mirror &mirror;
    const int axis;
    const std::size_t n; // the lines of a slice
    Pair sum = Pair::zero();
  };
}
HWY_AFTER_NAMESPACE();

#endif
