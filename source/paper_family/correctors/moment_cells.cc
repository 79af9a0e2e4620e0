#include "paper_family/correctors/moment_cells.h"

#include <boltzsweep/paper_family/moments.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    using Moments = std::array<double, 4>;

    // Whether a positive function of |v| can have the moments m of the orders 0 to 3.
    bool is_realizable(const Moments &m)
    {
      constexpr double margin = 1.0001; // without it, the closures could divide by nearly zero
      return m[0] > 0 && m[1] > 0 && m[0] * m[2] > margin * m[1] * m[1] &&
             m[1] * m[3] > margin * m[2] * m[2];
    }

    // The closure for m2 = ∫ v² ψ dv. It assumes the shape ψ = w (a + b |v|), where the function w
    // has the moments `m`, and a and b follow from the first two moments of ψ.
    Closure pressure_closure(const Moments &m)
    {
      const double of_flux = (m[0] * m[3] - m[1] * m[2]) / (m[0] * m[2] - m[1] * m[1]);
      return {(m[2] - of_flux * m[1]) / m[0], of_flux};
    }

    // The closure for ψ at v = 0, for the same shape. `at_rest` is the value of w there.
    Closure trace_closure(const Moments &m, const double at_rest)
    {
      const double scale = at_rest / (m[0] * m[2] - m[1] * m[1]);
      return {scale * m[2], -scale * m[1]};
    }
  }

  MomentCells::MomentCells(const Problem &problem)
      : problem(problem),
        weights{VelocityTable(Layout(problem.mesh()), speed_power(problem.mesh(), 2)),
                VelocityTable(Layout(problem.mesh()), speed_power(problem.mesh(), 3))},
        cells(problem.mesh().n_x())
  {
    for (unsigned int order = 0; order < 4; ++order)
      maxwellian_moments[order] = half_integral(
          problem.mesh(), 0, speed_power(problem.mesh(), order), problem.maxwellian());
  }

  bool MomentCells::is_outdated(const SweepRecord &sweep, const Unknowns &swept) const
  {
    const Model &model = problem.model();
    const double shift = sweep.stage.terms.shift;
    constexpr double round_off = 1e-9; // by which the shifts of equal time steps may differ
    const bool is_unset = cells.front().inverse_width == 0;
    if (is_unset || std::abs(cells.front().shift - shift) > round_off * shift)
      return true;

    constexpr double allowed = 0.03; // the relative change that a coefficient may undergo unheeded
    for (std::size_t i = 0; i < cells.size(); ++i)
    {
      const MomentCell &cell = cells[i];
      const double collisions = problem.collision_frequency()[i].mean / model.epsilon;
      const double acceleration = model.acceleration(sweep.given.field[i]);
      const double density = model.acceleration(swept.density[i].mean);
      const double rate = shift + collisions + model.alpha / problem.mesh().length();
      if (!(std::abs(collisions - cell.collisions.mean) <= allowed * rate &&
            std::abs(acceleration - cell.acceleration) <=
                allowed * (std::abs(acceleration) +
                           model.alpha * std::min(rate, model.alpha * cell.inverse_width)) &&
            std::abs(density - cell.pushed_density[0].mean - cell.pushed_density[1].mean) <=
                allowed * std::abs(density)))
        return true;
    }
    return false;
  }

  bool MomentCells::update(const SweepRecord &sweep, const Unknowns &swept)
  {
    if (!is_outdated(sweep, swept))
      return false;
    const Model &model = problem.model();
    const SweepResult &result = sweep.result;
    sweep.f->integrate(weights, higher_moments);
    for (unsigned int i = 0; i < cells.size(); ++i)
    {
      MomentCell &cell = cells[i];
      cell.inverse_width = 1 / problem.mesh().width(i);
      cell.shift = sweep.stage.terms.shift;
      cell.acceleration = model.acceleration(sweep.given.field[i]);
      cell.collisions = problem.collision_frequency()[i].scaled(1 / model.epsilon);
      const double push = model.acceleration(1);
      for (unsigned int half = 0; half < 2; ++half)
      {
        Moments m = {result.density[half][i].mean, result.flux[half][i].mean,
                     higher_moments[0][half][i].mean, higher_moments[1][half][i].mean};
        double at_rest = std::max(0., swept.trace[i].mean);
        // The swept distribution gives the closure its shape, unless it is too negative for that.
        if (!is_realizable(m))
        {
          m = maxwellian_moments;
          at_rest = problem.maxwellian_at_rest();
        }
        cell.pressure[half] = pressure_closure(m);
        if (half != rising_half(cell.acceleration))
          cell.trace = trace_closure(m, at_rest);
        cell.pushed_density[half] = push * result.density[half][i];
      }
      cell.pushed_trace = push * swept.trace[i];
    }
    return true;
  }

  bool MomentCells::serialize(Archive &archive)
  {
    static_assert(sizeof(MomentCell) == 18 * sizeof(double), "checkpoints hold these numbers");
    archive.exchange("solver/moment_cells", reinterpret_cast<double *>(cells.data()),
                     cells.size() * (sizeof(MomentCell) / sizeof(double)));
    return cells.front().inverse_width != 0;
  }
}
