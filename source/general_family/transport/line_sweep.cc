// The order of the cells in one dimension.

#include "base/simd.h"
#include "general_family/discretization/fitted_source.h"
#include "general_family/transport/line_kernel.h"
#include "general_family/transport/sweep.h"

#include <deal.II/base/exceptions.h>

namespace boltzsweep::general
{
  // Carries one half of the electrons through the device. The half 0 enters at the left contact,
  // through the corner 0 of each cell, and the half 1 at the right one, through the corner 1.
  template <>
  class Sweep<1>::Front
  {
  public:
    Front(Sweep &sweep, const Stage &stage, const Vector &given, const unsigned int half)
        : sweep(sweep),
          problem(sweep.problem),
          momenta(problem.momenta),
          stage(stage),
          given(problem.layout().parts(given)),
          half(half),
          inflow(momenta.size()),
          gain(2 * momenta.size()),
          traces(2 * momenta.n_lines())
    {
      sweep.set_contact_inflow(stage, half, half, inflow.data());
      sweep.tallies[half][problem.space.contact_faces[half].cell].inflow[0] =
          sweep.mean_flux(0, inflow.data());
      task.n_cells = momenta.n_cells();
      task.n_slices = momenta.n_lines();
      task.nodes = momenta.nodes.data();
      task.speeds = momenta.speeds[0].data();
      task.drifting = momenta.drifting[0].data();
      task.shift = stage.shift;
      task.entering = inflow.data();
    }

    void pass(const std::size_t cell, double *new_traces, Vector &f)
    {
      const std::size_t n_slices = momenta.n_lines();
      const auto &geometry = problem.space.cells[cell];
      const double field = problem.field(given.potential, cell, 0);
      const Drift drift = drift_of(half, 0, field);
      const FittedSource<1> fitted(geometry, 0, at_corners(geometry, given.potential));
      task.is_rising = drift == rising;
      task.force = std::abs(field);
      task.inverse_width = 1 / geometry.widths[0];
      task.rates = problem.collisions(cell).rates().data();
      task.balance = momenta.balance[0][drift].data();
      for (const unsigned int end : {0, 1})
      {
        const unsigned int corner = end ^ half;
        const std::size_t place = 2 * cell + corner;
        const std::size_t first = problem.first_value(cell, half, corner);
        problem.collisions(cell).emit(given.density[place],
                                      given.excess + place * problem.n_groups(),
                                      &gain[end * momenta.size()]);
        if (stage.sink != nullptr)
          view(&gain[end * momenta.size()], momenta.size()) -=
              (*stage.sink)[geometry.vertices[corner]] *
              view(momenta.maxwellian.data(), momenta.size());
        task.density[end] = given.density[place];
        task.fitted[end] = direction_of(half, 0) * fitted.at(corner, given.density + 2 * cell);
        task.gain[end] = &gain[end * momenta.size()];
        task.history[end] = stage.history != nullptr ? &(*stage.history)[first] : nullptr;
        task.f[end] = &f[first];
        // Nothing comes down from beyond the largest momentum, and what rises past it is lost.
        task.traces[end] = task.is_rising ? &traces[end * n_slices] : new_traces + place * n_slices;
        if (task.is_rising)
          std::copy_n(given.traces + place * n_slices, n_slices, task.traces[end]);
        else
          std::fill_n(task.traces[end], n_slices, 0.);
      }
      kernels::sweep_half_cell(task);
      task.entering = task.f[1];
      take_moments(cell, f);
    }

  private:
    void take_moments(const std::size_t cell, const Vector &f)
    {
      Tally &tally = sweep.tallies[half][cell];
      for (const unsigned int end : {0, 1})
      {
        const unsigned int corner = end ^ half;
        const auto [electrons, flux] = kernels::weighted_sums(
            momenta.size(), task.f[end], momenta.weights.data(), momenta.flux_weights[0].data());
        tally.density[corner] = electrons;
        tally.outflow[0] = flux; // that of the later end stays

        // The balance gives back what a Maxwellian would lose.
        tally.lost[corner] = 0;
        for (std::size_t slice = 0; task.is_rising && slice < task.n_slices; ++slice)
          tally.lost[corner] +=
              task.force * momenta.line_weights[slice] *
              (task.traces[end][slice] -
               task.density[end] * momenta.at_end(momenta.maxwellian.data(), 0, slice));

        // Both halves are tallied at once, when the second is known.
        if (half == 1 && problem.n_groups() > 0)
        {
          auto both = view(gain.data(), momenta.size());
          both = view(task.f[end], momenta.size()) +
                 view(&f[problem.first_value(cell, 0, corner)], momenta.size());
          double *collided = sweep.collided_at(half, 2 * cell + corner);
          std::fill_n(collided, problem.n_groups(), 0.);
          problem.collisions(cell).tally(both.data(), collided);
        }
      }
    }

    Sweep &sweep;
    const Problem<1> &problem;
    const MomentumSpace<1> &momenta;
    const Stage &stage;
    Parts<const double> given;
    unsigned int half;
    Vector inflow, gain, traces;
    kernels::HalfCell task = {};
  };

  template <>
  void Sweep<1>::sweep_quadrants(const Stage &stage, const Vector &given, Vector &swept, Vector &f,
                                 const MeansWatcher &watcher)
  {
    Assert(stage.source == nullptr, dealii::ExcNotImplemented()); // the paper's family has that
    AssertDimension(f.size(), problem.first_value(problem.n_cells(), 0, 0));
    [[maybe_unused]] const FlushDenormals flush;
    for (const unsigned int half : {0, 1})
    {
      Front front(*this, stage, given, half);
      for (std::size_t step = 0; step < problem.n_cells(); ++step)
        front.pass(half == 0 ? step : problem.n_cells() - 1 - step,
                   problem.layout().parts(swept).traces, f);
    }
    if (watcher)
      watch_means(problem, f, watcher);
  }
}
