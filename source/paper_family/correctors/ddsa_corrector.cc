#include <boltzsweep/paper_family/accelerators.h>

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/paper_family/ddg_operator.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    // DDSA, the paper's drift-diffusion synthetic accelerator (Section 4.2). It takes the error
    // after a sweep to be M φ, where M is the Maxwellian. The function φ(x) obeys the
    // drift-diffusion equation (4.7), whose source is the change that the sweep made to the density
    // and the trace.
    class DdsaCorrector : public Corrector
    {
    public:
      DdsaCorrector(const Problem &problem, const DdsaOperator coefficients)
          : problem(problem),
            mesh(problem.mesh()),
            model(problem.model()),
            is_limit(coefficients == DdsaOperator::limit),
            ddg(mesh, model.is_periodic()),
            diffusion(mesh.n_x()),
            drift(mesh.n_x()),
            source(mesh.n_x())
      {
        for (unsigned int i = 0; i < mesh.n_x(); ++i)
          mobility(i); // throws now, before the run, if the collision frequency vanishes
      }

      void correct(const SweepRecord &sweep, Unknowns &next) override
      {
        const Unknowns &given = sweep.given;
        for (unsigned int i = 0; i < mesh.n_x(); ++i)
        {
          const double acceleration = model.acceleration(given.field[i]);
          diffusion[i] = mobility(i) * (is_limit ? model.temperature() : 1);
          drift[i] = mobility(i) * (is_limit ? acceleration : given.field[i]);
          source[i] = problem.collision_frequency()[i].scaled(1 / model.epsilon) *
                          (next.density[i] - given.density[i]) +
                      std::abs(acceleration) * (next.trace[i] - given.trace[i]);
        }

        double shift = sweep.stage.terms.shift;
        if (model.is_periodic())
        {
          add_inflow_change(given, next);
          // The steady operator with periodic ends is singular, because it leaves the mass open. A
          // shift that is small against the slowest diffusion makes it regular.
          constexpr double least_share = 1e-3;
          shift = std::max(shift, least_share * diffusion[0] / (mesh.length() * mesh.length()));
        }

        const Profile error = ddg.solve(shift, diffusion, drift, source);
        for (unsigned int i = 0; i < mesh.n_x(); ++i)
        {
          next.density[i] += error[i];
          next.trace[i] += problem.maxwellian_at_rest() * error[i];
        }
        if (model.is_periodic())
          for (unsigned int j = 0; j < mesh.n_v(); ++j)
            next.inflow[j] += (mesh.v(j) > 0 ? error.back().at(1) : error.front().at(-1)) *
                              problem.maxwellian()[j];
      }

    private:
      double mobility(const unsigned int i) const
      {
        const double frequency = problem.collision_frequency()[i].mean;
        if (!(frequency > 0))
          throw InputError("Solver/Accelerator",
                           "DDSA divides by the collision frequency, which vanishes at x = " +
                               short_text(mesh.x(i)) + "; use moments or none");
        return model.epsilon / frequency;
      }

      // With periodic ends, the sweep has changed the inflow too. The flux that it thus lacked acts
      // as a point source at each end, whose projection on a cell is (1 ∓ 3 ξ)/width.
      void add_inflow_change(const Unknowns &given, const Unknowns &next)
      {
        const auto before = problem.entering_fluxes(given.inflow);
        const auto after = problem.entering_fluxes(next.inflow);
        source.front() += (after[0] - before[0]) / mesh.width(0) * Linear{1, -3};
        source.back() += (after[1] - before[1]) / mesh.width(mesh.n_x() - 1) * Linear{1, 3};
      }

      const Problem &problem;
      const Mesh &mesh;
      const Model &model;
      bool is_limit;
      DdgOperator ddg;
      Vector diffusion, drift;
      Profile source;
    };
  }

  std::unique_ptr<Corrector> make_ddsa_corrector(const Problem &problem,
                                                 const SolverSettings &settings)
  {
    return std::make_unique<DdsaCorrector>(problem, settings.ddsa_operator);
  }
}
