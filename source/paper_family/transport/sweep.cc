#include <boltzsweep/paper_family/sweep.h>

#include "paper_family/transport/sweep_kernel.h"

#include <boltzsweep/base/threads.h>
#include <boltzsweep/paper_family/moments.h>

namespace boltzsweep
{
  namespace
  {
    // The number of cells whose f and history about fit into a last-level cache. On a larger mesh,
    // f is written past the cache.
    constexpr std::size_t cached_cells = 300000;

    // With blocks of up to this many cells, a column of each half-space fits into the first-level
    // cache at once.
    constexpr unsigned int short_block = 16;

    // Prepares the coefficients of each column and the inflow for the vectorised kernel, and calls
    // it.
    class Sweep : public Transport
    {
    public:
      explicit Sweep(const Problem &problem);

      void solve(const StepTerms &terms, const Unknowns &given, SweepResult &result,
                 Distribution *f) override;

    private:
      void set_columns(const StepTerms &terms, const Unknowns &given);
      void set_inflow(const Profile &inflow);
      void get_outflow(Profile &outflow) const;

      const Problem &problem;
      Layout layout;
      VelocityTable maxwellian, flux_across_face;
      Profile edge;
      Vector inverse_widths;
      AlignedArray speeds, no_source;
      std::array<AlignedArray, 2> scratch, bin, source_sum;
      std::vector<kernels::SweepColumn> columns;
    };

    Sweep::Sweep(const Problem &problem)
        : problem(problem),
          layout(problem.mesh()),
          maxwellian(layout, problem.maxwellian()),
          flux_across_face(maxwellian),
          edge(problem.mesh().n_v()),
          no_source(layout.column_size()),
          bin{no_source, no_source},
          source_sum(bin),
          columns(layout.n_columns)
    {
      const unsigned int n_padded = layout.n_steps * Layout::n_lanes;
      for (AlignedArray &array : scratch)
        array.resize(std::size_t(n_padded) * kernels::sweep_scratch_values);
      speeds.resize(std::size_t(2) * n_padded);
      for (unsigned int cell = 0; cell < n_padded; ++cell)
      {
        speeds[layout.offset(cell, 2)] = (cell + 0.5) * layout.dv;
        speeds[layout.offset(cell, 2) + Layout::n_lanes] = cell < layout.n_speeds ? 1 : 0;
      }
      for (unsigned int i = 0; i < layout.n_columns; ++i)
        inverse_widths.push_back(1 / problem.mesh().width(i));
    }

    void Sweep::set_columns(const StepTerms &terms, const Unknowns &given)
    {
      const double scale = terms.source != nullptr ? 1 / terms.source_weight : 1;
      const double collision_scale = scale / problem.model().epsilon;
      const double acceleration_scale = problem.model().acceleration(scale);
      for (unsigned int i = 0; i < layout.n_columns; ++i)
      {
        const CellCoefficient collisions = problem.collision_frequency()[i].scaled(collision_scale);
        columns[i] = {collisions.scaled(1, scale * terms.shift), scale * inverse_widths[i],
                      acceleration_scale * given.field[i], collisions * given.density[i],
                      given.trace[i]};
      }
    }

    // The kernel passes |v| f, and not f itself, from column to column. So the inflow is multiplied
    // by the speed here, and the padding cells are cleared.
    void Sweep::set_inflow(const Profile &inflow)
    {
      for (unsigned int j = 0; j < edge.size(); ++j)
        edge[j] = times_speed(problem.mesh(), j, inflow[j]);
      flux_across_face.assign(edge);
      for (unsigned int half = 0; half < 2; ++half)
        for (unsigned int cell = layout.n_speeds; cell < layout.n_steps * Layout::n_lanes; ++cell)
          flux_across_face.half(half)[layout.offset(cell, 2)] =
              flux_across_face.half(half)[layout.offset(cell, 2) + Layout::n_lanes] = 0;
    }

    // Recover f at the outflow ends from the kernel's |v| f, by inverting times_speed().
    void Sweep::get_outflow(Profile &outflow) const
    {
      flux_across_face.extract(outflow);
      for (unsigned int j = 0; j < outflow.size(); ++j)
      {
        const double v = problem.mesh().v(j);
        const double rise = std::copysign(0.5 * layout.dv, v);
        const Linear flux = outflow[j];
        outflow[j] = 1 / (v * v - rise * rise * (1. / 3)) *
                     (std::abs(v) * flux - rise * Linear{flux.slope * (1. / 3), flux.mean});
      }
    }

    void Sweep::solve(const StepTerms &terms, const Unknowns &given, SweepResult &result,
                      Distribution *f)
    {
      set_columns(terms, given);
      set_inflow(given.inflow);

      std::array<kernels::SweepHalf, 2> halves = {};
      for (unsigned int h = 0; h < 2; ++h)
        halves[h] = {direction_of(h),
                     maxwellian.half(h),
                     terms.source != nullptr ? terms.source->column(h) : no_source.data(),
                     terms.source != nullptr ? layout.column_size() : 0,
                     terms.second_source != nullptr ? terms.second_source->column(h) : nullptr,
                     terms.second_weight,
                     source_sum[h].data(),
                     f != nullptr ? f->column(h) : bin[h].data(),
                     f != nullptr ? layout.column_size() : 0,
                     f != nullptr && layout.n_cells() > cached_cells,
                     flux_across_face.half(h),
                     scratch[h].data(),
                     result.density[h].data(),
                     result.flux[h].data(),
                     result.exit[h].data()};

      // One thread takes the half-spaces in turns, column by column, if both columns stay in the
      // cache. Otherwise each half-space is swept as a whole.
      if (layout.n_steps <= short_block && !worth_two_threads(layout.n_cells()))
        kernels::sweep(layout, speeds.data(), columns.data(), halves.data(), /*n_halves=*/2);
      else
        for_both_halves(
            layout.n_cells(), [&](const unsigned int h)
            { kernels::sweep(layout, speeds.data(), columns.data(), &halves[h], /*n_halves=*/1); });
      get_outflow(result.outflow);
    }
  }

  std::unique_ptr<Transport> make_sweep(const Problem &problem)
  {
    return std::make_unique<Sweep>(problem);
  }
}
