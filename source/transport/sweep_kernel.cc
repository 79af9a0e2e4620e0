#include "transport/sweep_kernel.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "transport/sweep_kernel.cc"
#include <hwy/foreach_target.h>

#include "transport/cells-inl.h"

HWY_BEFORE_NAMESPACE();
namespace boltzsweep::HWY_NAMESPACE
{
  constexpr std::size_t n_lanes = Layout::n_lanes;

  // The sweep of one half-space, at one column.
  struct HalfColumn
  {
    const Layout *layout;
    const double *speeds;
    const kernels::SweepColumn *column;
    const kernels::SweepHalf *half;
    std::size_t index, next_index;
    double rate;                              // of crossing a cell along v
    alignas(64) double entering[2 * n_lanes]; // the trace at the start of each block
  };

  // Along a column the traces obey an affine recurrence. Each lane composes the maps of its block
  // of cells, the blocks are chained, and each lane then finishes its block.
  template <typename Cell, bool rising>
  class Passes
  {
  public:
    static void prepare(HalfColumn &work)
    {
      using Block = typename Cell::template Block<Pack>;
      const Passes passes(work);
      alignas(64) double blocks[6 * n_lanes];
      for (std::size_t lane = 0; lane < n_lanes; lane += pack_size)
      {
        TraceMap<Block> block = {Block{} + spread(1), {}};
        for (std::size_t k = 0; k < passes.n_steps; ++k)
        {
          passes.prefetch(k, lane);
          const TraceMap<Block> map = passes.cell.prepare(passes.memory(passes.step(k), lane));
          block = {map.gain * block.gain, multiply_add(map.gain, block.offset, map.offset)};
        }
        put(block.offset, blocks + lane, 0);
        put(block.gain, blocks + lane, 2);
      }

      // Nothing enters at the largest speed.
      const Linear first = rising ? work.column->trace.oriented(work.half->direction) : Linear();
      const auto stored = Layout::store_x(Cell::element, (1 / Cell::trace_unit) * first);
      Pair<double> trace = {stored[0], stored[1]};
      for (std::size_t k = 0; k < n_lanes; ++k)
      {
        const std::size_t lane = rising ? k : n_lanes - 1 - k;
        work.entering[lane] = trace.first;
        work.entering[n_lanes + lane] = trace.second;
        trace = multiply_add(fetch<typename Cell::template Block<double>>(blocks + lane, 2), trace,
                             fetch<Pair<double>>(blocks + lane, 0));
      }
    }

    static void finish(HalfColumn &work)
    {
      const Passes passes(work);
      const std::size_t last_cell = rising ? work.layout->n_speeds - 1 : 0;
      const std::size_t last_lane = last_cell / passes.n_steps;
      const std::size_t last_step = last_cell % passes.n_steps;
      alignas(64) double leaving[2 * n_lanes] = {};
      Sums sums = {};
      for (std::size_t lane = 0; lane < n_lanes; lane += pack_size)
      {
        auto trace = fetch<Pair<Pack>>(work.entering + lane);
        for (std::size_t k = 0; k < passes.n_steps; ++k)
        {
          trace = passes.cell.finish(passes.memory(passes.step(k), lane), trace, sums);
          if (passes.step(k) == last_step)
            put(trace, leaving + lane);
        }
      }

      const kernels::SweepHalf &half = *work.half;
      const double weight = Cell::cell_weight * work.layout->dv;
      half.density[work.index] =
          result(half, weight, {sum(sums.density.first), sum(sums.density.second)});
      half.flux[work.index] = result(half, weight, {sum(sums.flux.first), sum(sums.flux.second)});
      half.exit[work.index] =
          result(half, Cell::trace_unit, {leaving[last_lane], leaving[n_lanes + last_lane]});
    }

  private:
    HWY_INLINE explicit Passes(const HalfColumn &work)
        : cell(*work.column, work.half->direction, work.layout->dv, work.rate),
          start{work.speeds,
                work.half->maxwellian,
                work.half->source + work.index * work.half->source_stride,
                work.half->flux_across_face,
                work.half->scratch,
                work.half->f + work.index * work.half->f_stride},
          n_steps(work.layout->n_steps),
          next_source(work.half->source + work.next_index * work.half->source_stride)
    {
    }

    // The hardware does not foresee the turns between columns. While the first pass computes, fetch
    // what the second will write and what the next column will read.
    HWY_INLINE void prefetch(const std::size_t k, const std::size_t lane) const
    {
      if (lane == 0)
        for (std::size_t c = 0; c < Cell::n_coefficients * n_lanes; c += n_lanes)
        {
          __builtin_prefetch(next_source + k * Cell::n_coefficients * n_lanes + c, 0, 2);
          __builtin_prefetch(start.f + k * Cell::n_coefficients * n_lanes + c, 1, 2);
        }
    }

    HWY_INLINE std::size_t step(const std::size_t k) const { return rising ? k : n_steps - 1 - k; }

    HWY_INLINE CellMemory memory(const std::size_t step, const std::size_t lane) const
    {
      static_assert(Cell::n_scratch <= kernels::sweep_scratch_values);
      const std::size_t table = step * 2 * n_lanes + lane;
      const std::size_t coefficients = step * Cell::n_coefficients * n_lanes + lane;
      return {start.speed + table,
              start.maxwellian + table,
              start.source + coefficients,
              start.flux_across_face + table,
              start.scratch + step * Cell::n_scratch * n_lanes + lane,
              start.f + coefficients};
    }

    static HWY_INLINE Linear result(const kernels::SweepHalf &half, const double factor,
                                    const Layout::Stored &stored)
    {
      return factor * Layout::load_x(Cell::element, stored).oriented(half.direction);
    }

    Cell cell;
    CellMemory start;
    std::size_t n_steps;
    const double *next_source;
  };

  struct PassPair
  {
    void (*prepare)(HalfColumn &);
    void (*finish)(HalfColumn &);
  };

  template <bool rising>
  HWY_INLINE PassPair passes_for(const Element element, const kernels::SweepColumn &column)
  {
    using P1 = Passes<P1Cell<rising>, rising>;
    using ConstantQ1 = Passes<Q1Cell<Complex, rising>, rising>;
    using VaryingQ1 = Passes<Q1Cell<Matrix, rising>, rising>;
    if (element == Element::P1)
      return {P1::prepare, P1::finish};
    if (column.absorption.is_constant())
      return {ConstantQ1::prepare, ConstantQ1::finish};
    return {VaryingQ1::prepare, VaryingQ1::finish};
  }

  // Given both half-spaces, this alternates between them: the work of one then fills the time in
  // which the other waits for its chain.
  void sweep(const Layout &layout, const double *speeds, const kernels::SweepColumn *columns,
             const kernels::SweepHalf *halves, const unsigned int n_halves)
  {
    const double inverse_dv = 1 / layout.dv;
    HalfColumn work[2];
    PassPair passes[2];
    for (std::size_t k = 0; k < layout.n_columns; ++k)
    {
      for (unsigned int h = 0; h < n_halves; ++h)
      {
        const bool forward = halves[h].direction > 0;
        const std::size_t i = forward ? k : layout.n_columns - 1 - k;
        work[h].layout = &layout;
        work[h].speeds = speeds;
        work[h].column = columns + i;
        work[h].half = halves + h;
        work[h].index = i;
        work[h].next_index = k + 1 == layout.n_columns ? i : forward ? i + 1 : i - 1;
        work[h].rate = std::abs(columns[i].acceleration) * inverse_dv;
        passes[h] = (columns[i].acceleration >= 0) == forward
                        ? passes_for<true>(layout.element, columns[i])
                        : passes_for<false>(layout.element, columns[i]);
        passes[h].prepare(work[h]);
      }
      for (unsigned int h = 0; h < n_halves; ++h)
        passes[h].finish(work[h]);
    }
  }
}
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace boltzsweep
{
  HWY_EXPORT(sweep);

  void kernels::sweep(const Layout &layout, const double *speeds, const SweepColumn *columns,
                      const SweepHalf *halves, const unsigned int n_halves)
  {
    [[maybe_unused]] const FlushDenormals flush;
    HWY_DYNAMIC_DISPATCH(sweep)(layout, speeds, columns, halves, n_halves);
  }
}
#endif
