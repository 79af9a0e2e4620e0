// The equations of a phase-space cell, solved in closed form; doc/kernel.md has the algebra.
// Compiled once for each instruction set.
#if defined(BOLTZSWEEP_CELLS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BOLTZSWEEP_CELLS_INL_H
#undef BOLTZSWEEP_CELLS_INL_H
#else
#define BOLTZSWEEP_CELLS_INL_H
#endif

#include "transport/blocks-inl.h"
#include "transport/sweep_kernel.h"

HWY_BEFORE_NAMESPACE();
namespace boltzsweep::HWY_NAMESPACE
{
  static_assert(value_stride == Layout::n_lanes);

  // Where the numbers of a pack of cells lie.
  struct CellMemory
  {
    const double *speed;
    const double *maxwellian;
    const double *source;
    double *flux_across_face;
    double *scratch;
    double *f;
  };

  // The trace that leaves a cell along v, or a run of cells, from the trace that enters.
  template <typename Block>
  struct TraceMap
  {
    Block gain;
    Pair<Pack> offset;
  };

  // Sums over cells, in the stored x basis.
  struct Sums
  {
    Pair<Pack> density, flux;
  };

  // Both kinds of cell work in two passes. prepare() solves for f as a function of the entering
  // trace and keeps that in the scratch array; finish() puts the trace in. `rising` says whether
  // the field raises the speed.

  // Q1. The unknowns are functions of x at the upstream and the downstream Gauss point in v.
  // The blocks are complex numbers where the absorption is constant in the column.
  template <template <typename> class BlockOf, bool rising>
  class Q1Cell
  {
  public:
    template <typename T>
    using Block = BlockOf<T>;
    static constexpr Element element = Element::Q1;
    static constexpr std::size_t n_coefficients = 4;
    static constexpr std::size_t n_scratch = 4 + 2 * Block<Pack>::n_values;
    static constexpr double cell_weight = 0.5;

    // The leaving trace is upstream_weight u + trace_unit d; it is carried in units of the latter.
    static constexpr double trace_unit = (1 + Layout::root_three) / 2;

    HWY_INLINE Q1Cell(const kernels::SweepColumn &column, const double direction, const double dv,
                      const double rate)
    {
      const double r = column.inverse_width;
      const CellCoefficient sigma = column.absorption;
      const Pair<Pack> rotation = spread(Pair<double>{2 * r, Layout::root_two * r});
      if constexpr (Block<Pack>::commutes)
      {
        streaming = {rotation};
        diagonal = {spread(Pair<double>{sigma.mean + 2 * rate, 0})};
      }
      else
      {
        streaming = {rotation, {simd::Neg(rotation.second), rotation.first}};
        const CellCoefficient mirrored{sigma.mean + 2 * rate, direction * sigma.first,
                                       sigma.slope_mean + 2 * rate};
        diagonal = {stored(mirrored * Layout::load_x(element, {1, 0})),
                    stored(mirrored * Layout::load_x(element, {0, 1}))};
      }
      inflow = stored({r, -3 * r});
      emission = stored(column.emission.oriented(direction));
      gauss_offset = spread((rising ? 0.5 : -0.5) * dv / Layout::root_three);
      from_downstream = spread(2 * rate * upstream_weight);
      from_upstream = spread(2 * rate * trace_unit);
      coupling = spread(2 * rate * rate);
      trace_into_up = spread(2 * rate * trace_unit * trace_unit);
      trace_into_down = spread(2 * rate * upstream_weight * trace_unit);
    }

    HWY_INLINE TraceMap<Block<Pack>> prepare(const CellMemory &cell) const
    {
      const Pack speed = fetch<Pack>(cell.speed);
      const Block<Pack> up_block = diagonal + (speed - gauss_offset) * streaming;
      const Block<Pack> down_block = diagonal + (speed + gauss_offset) * streaming;
      const Pair<Pack> up_load = load_at(cell, up);
      const Pair<Pack> down_load = load_at(cell, down);

      // Eliminating either unknown leaves a block for the other; both have one determinant.
      const Pack mask = fetch<Pack>(cell.speed, 1);
      const Block<Pack> up_system = down_block * up_block + coupling;
      const Pair<Pack> up_share = from_downstream * down_load;
      const Pair<Pack> down_share = from_upstream * up_load;
      const Pack up_trace_share = from_downstream * trace_into_down;
      const Pack down_trace_share = from_upstream * trace_into_up;
      Pair<Pack> up_value, down_value;
      Block<Pack> up_gain, down_gain;
      if constexpr (Block<Pack>::commutes)
      {
        const Block<Pack> inverse = (mask / determinant(up_system)) * adjugate(up_system);
        up_value = inverse * multiply_add(down_block, up_load, up_share);
        down_value = inverse * multiply_add(up_block, down_load, down_share);
        up_gain = inverse * (trace_into_up * down_block + up_trace_share);
        down_gain = inverse * (trace_into_down * up_block + down_trace_share);
      }
      else
      {
        // Where collisions end within a cell the blocks are nearly singular. Expanded like this,
        // their condition number is not squared.
        const Pack up_size = determinant(up_block);
        const Pack down_size = determinant(down_block);
        const Pack reciprocal =
            mask / (up_size * down_size +
                    coupling * (up_system.left.first + up_system.right.second - coupling));
        const Block<Pack> up_other = adjugate(up_system);
        const Block<Pack> down_other = adjugate(up_block * down_block + coupling);
        const Block<Pack> up_own = down_size * adjugate(up_block) + coupling * down_block;
        const Block<Pack> down_own = up_size * adjugate(down_block) + coupling * up_block;
        up_value = reciprocal * multiply_add(up_own, up_load, up_other * up_share);
        down_value = reciprocal * multiply_add(down_own, down_load, down_other * down_share);
        up_gain = (reciprocal * trace_into_up) * up_own + (reciprocal * up_trace_share) * up_other;
        down_gain = (reciprocal * trace_into_down) * down_own +
                    (reciprocal * down_trace_share) * down_other;
      }

      put(up_value, cell.scratch, 0);
      put(down_value, cell.scratch, 2);
      put(up_gain, cell.scratch, 4);
      put(down_gain, cell.scratch, 4 + Block<Pack>::n_values);
      const Pack ratio = spread(upstream_weight / trace_unit);
      return {down_gain + ratio * up_gain, down_value + ratio * up_value};
    }

    HWY_INLINE Pair<Pack> finish(const CellMemory &cell, const Pair<Pack> &trace, Sums &sums) const
    {
      const Pair<Pack> up_value = multiply_add(fetch<Block<Pack>>(cell.scratch, 4), trace,
                                               fetch<Pair<Pack>>(cell.scratch, 0));
      const Pair<Pack> down_value =
          multiply_add(fetch<Block<Pack>>(cell.scratch, 4 + Block<Pack>::n_values), trace,
                       fetch<Pair<Pack>>(cell.scratch, 2));
      const Pack speed = fetch<Pack>(cell.speed);
      const Pair<Pack> up_flux = (speed - gauss_offset) * up_value;
      const Pair<Pack> down_flux = (speed + gauss_offset) * down_value;

      put(up_value, cell.f, 2 * up);
      put(down_value, cell.f, 2 * down);
      put(up_flux.first, cell.flux_across_face, up);
      put(down_flux.first, cell.flux_across_face, down);
      sums.density = sums.density + (up_value + down_value);
      sums.flux = sums.flux + (up_flux + down_flux);
      return down_value + spread(upstream_weight / trace_unit) * up_value;
    }

  private:
    static constexpr double upstream_weight = (1 - Layout::root_three) / 2;
    static constexpr std::size_t up = rising ? 0 : 1;
    static constexpr std::size_t down = 1 - up;

    static HWY_INLINE Pair<Pack> stored(const Linear &f)
    {
      const auto c = Layout::store_x(element, f);
      return {spread(c[0]), spread(c[1])};
    }

    HWY_INLINE Pair<Pack> load_at(const CellMemory &cell, const std::size_t point) const
    {
      return fetch<Pair<Pack>>(cell.source, 2 * point) +
             fetch<Pack>(cell.maxwellian, point) * emission +
             fetch<Pack>(cell.flux_across_face, point) * inflow;
    }

    Block<Pack> diagonal, streaming;
    Pair<Pack> inflow, emission;
    Pack gauss_offset, from_downstream, from_upstream, coupling, trace_into_up, trace_into_down;
  };

  // P1. The unknowns are a function of x, the level, and the slope along v, the tilt.
  template <bool rising>
  class P1Cell
  {
  public:
    template <typename T>
    using Block = Matrix<T>;
    static constexpr Element element = Element::P1;
    static constexpr std::size_t n_coefficients = 3;
    static constexpr std::size_t n_scratch = 9;
    static constexpr double cell_weight = 1;
    static constexpr double trace_unit = 1;

    HWY_INLINE P1Cell(const kernels::SweepColumn &column, const double direction, const double dv,
                      const double rate)
    {
      const double r = column.inverse_width;
      const CellCoefficient sigma = column.absorption;
      const double signed_rate = rising ? rate : -rate;
      const double shear = 0.5 * dv * r;
      diagonal = {spread(Pair<double>{sigma.mean + rate, 3 * direction * sigma.first}),
                  spread(Pair<double>{direction * sigma.first, sigma.slope_mean + rate})};
      inflow = spread(Pair<double>{r, -3 * r});
      emission = spread(Pair<double>{column.emission.mean, direction * column.emission.slope});
      from_tilt = spread(Pair<double>{-shear / 3 - signed_rate, shear});
      from_level = spread(Pair<double>{3 * signed_rate - shear, -shear});
      tilt_diagonal = spread(sigma.mean + 3 * rate);
      trace_into_level = spread(rate);
      trace_into_tilt = spread(-3 * signed_rate);
      half_height = spread(0.5 * dv);
    }

    HWY_INLINE TraceMap<Matrix<Pack>> prepare(const CellMemory &cell) const
    {
      const Pack speed = fetch<Pack>(cell.speed);
      const Pack mask = fetch<Pack>(cell.speed, 1);

      // The tilt's equation gives it as free_tilt + tilt_gain · level.
      const Pack reciprocal = mask / (tilt_diagonal + speed * inflow.first);
      const Pair<Pack> tilt_gain = reciprocal * from_level;
      const Pack free_tilt = reciprocal * (fetch<Pack>(cell.source, 2) +
                                           fetch<Pack>(cell.maxwellian, 1) * emission.first +
                                           fetch<Pack>(cell.flux_across_face, 1) * inflow.first);
      const Pack trace_tilt = reciprocal * trace_into_tilt;

      const Matrix<Pack> system = {
          {diagonal.left.first + speed * inflow.first - from_tilt.first * tilt_gain.first,
           diagonal.left.second + speed * inflow.second - from_tilt.second * tilt_gain.first},
          {diagonal.right.first + speed * inflow.first - from_tilt.first * tilt_gain.second,
           diagonal.right.second - speed * inflow.second - from_tilt.second * tilt_gain.second}};
      const Matrix<Pack> inverse = (mask / determinant(system)) * adjugate(system);

      const Pair<Pack> level =
          inverse * (fetch<Pair<Pack>>(cell.source) + fetch<Pack>(cell.maxwellian) * emission +
                     fetch<Pack>(cell.flux_across_face) * inflow + free_tilt * from_tilt);
      const Matrix<Pack> level_gain = {
          inverse * Pair<Pack>{trace_into_level + trace_tilt * from_tilt.first,
                               trace_tilt * from_tilt.second},
          trace_into_level * inverse.right};
      const Pack tilt = free_tilt + tilt_gain.first * level.first + tilt_gain.second * level.second;
      const Pair<Pack> tilt_from_trace = {trace_tilt + tilt_gain.first * level_gain.left.first +
                                              tilt_gain.second * level_gain.left.second,
                                          tilt_gain.first * level_gain.right.first +
                                              tilt_gain.second * level_gain.right.second};

      put(level, cell.scratch, 0);
      put(level_gain, cell.scratch, 2);
      put(tilt, cell.scratch, 6);
      put(tilt_from_trace, cell.scratch, 7);
      return {{leaving(level_gain.left, tilt_from_trace.first),
               leaving(level_gain.right, tilt_from_trace.second)},
              leaving(level, tilt)};
    }

    HWY_INLINE Pair<Pack> finish(const CellMemory &cell, const Pair<Pack> &trace, Sums &sums) const
    {
      const Pair<Pack> level = multiply_add(fetch<Matrix<Pack>>(cell.scratch, 2), trace,
                                            fetch<Pair<Pack>>(cell.scratch, 0));
      const Pack tilt = fetch<Pack>(cell.scratch, 6) + fetch<Pack>(cell.scratch, 7) * trace.first +
                        fetch<Pack>(cell.scratch, 8) * trace.second;
      const Pack speed = fetch<Pack>(cell.speed);
      const Pair<Pack> flux = {speed * level.first + half_height * spread(1. / 3) * tilt,
                               speed * level.second};

      put(level, cell.f, 0);
      put(tilt, cell.f, 2);
      put(flux.first + flux.second, cell.flux_across_face, 0);
      put(half_height * (level.first + level.second) + speed * tilt, cell.flux_across_face, 1);
      sums.density = sums.density + level;
      sums.flux = sums.flux + flux;
      return leaving(level, tilt);
    }

  private:
    static HWY_INLINE Pair<Pack> leaving(const Pair<Pack> &level, const Pack &tilt)
    {
      return {rising ? level.first + tilt : level.first - tilt, level.second};
    }

    Matrix<Pack> diagonal;
    Pair<Pack> inflow, emission, from_tilt, from_level;
    Pack tilt_diagonal, trace_into_level, trace_into_tilt, half_height;
  };
}
HWY_AFTER_NAMESPACE();

#endif
