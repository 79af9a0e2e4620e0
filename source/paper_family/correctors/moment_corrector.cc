#include <boltzsweep/paper_family/accelerators.h>

#include "paper_family/correctors/moment_cells.h"
#include "paper_family/correctors/moment_system.h"

#include <boltzsweep/paper_family/moments.h>

namespace boltzsweep
{
  namespace
  {
    // Two combinations of the Maxwellian M and |v| M. In each half-space, the first has the moments
    // (m0, m1) = (1, 0), and the second (0, 1). They turn the moments of the error back into a
    // function of v.
    std::array<Profile, 2> unit_moment_shapes(const Problem &problem)
    {
      const Mesh &mesh = problem.mesh();
      const Profile &maxwellian = problem.maxwellian();
      Profile drifting(mesh.n_v());
      for (unsigned int j = 0; j < mesh.n_v(); ++j)
        drifting[j] = times_speed(mesh, j, maxwellian[j]);

      const double m0 = 0.5; // each half-space holds half of the Maxwellian
      const double m1 = problem.entering_fluxes(maxwellian)[0];
      const double m2 = problem.entering_fluxes(drifting)[0];
      const double scale = 1 / (m0 * m2 - m1 * m1);
      std::array shapes = {maxwellian, maxwellian};
      for (unsigned int j = 0; j < mesh.n_v(); ++j)
      {
        shapes[0][j] = scale * (m2 * maxwellian[j] - m1 * drifting[j]);
        shapes[1][j] = scale * (m0 * drifting[j] - m1 * maxwellian[j]);
      }
      return shapes;
    }

    // The moment accelerator (doc/method.md). The error ψ that a sweep leaves obeys the kinetic
    // scheme, linearised together with Poisson's equation, with the sweep's residuals as its
    // source. This class solves for two velocity moments of ψ in each half-space, and for the error
    // of the field.
    class MomentCorrector : public Corrector
    {
    public:
      explicit MomentCorrector(const Problem &problem)
          : problem(problem),
            mesh(problem.mesh()),
            model(problem.model()),
            speed_powers{speed_power(mesh, 1), speed_power(mesh, 2)},
            shapes(unit_moment_shapes(problem)),
            shape_tables{VelocityTable(Layout(mesh), shapes[0]),
                         VelocityTable(Layout(mesh), shapes[1])},
            cells(problem),
            system(problem),
            load(mesh.n_x()),
            error(mesh.n_x())
      {
      }

      void correct(const SweepRecord &sweep, Unknowns &next) override
      {
        if (cells.update(sweep, next))
          system.factorize(cells.get());
        set_transport_load(sweep, next);
        set_poisson_load(next);
        if (model.is_periodic())
          set_periodic_load(sweep, next);

        system.solve(load, error);

        for (unsigned int i = 0; i < mesh.n_x(); ++i)
        {
          const MomentCell &cell = cells.get()[i];
          const unsigned int falling = 1 - rising_half(cell.acceleration);
          next.density[i] += error.density[0][i] + error.density[1][i];
          next.trace[i] += cell.trace(error.density[falling][i], error.flux[falling][i]);
          next.field[i] += error.field[i];
        }
        if (model.is_periodic())
          correct_inflow(next.inflow);
      }

      bool is_consistent() const override { return true; }

      void add_to_fluxes(Vector &face_flux) const override
      {
        face_fluxes(error.flux, {error.entering[0], error.entering[2]}, faces);
        for (std::size_t i = 0; i < faces.size(); ++i)
          face_flux[i] += faces[i];
      }

      void add_to_distribution(Distribution &f) const override
      {
        f.add_products({error.density, error.flux}, shape_tables);
      }

      void serialize(Archive &archive) override
      {
        if (cells.serialize(archive) && archive.may_restore())
          system.factorize(cells.get());
      }

    private:
      // The source of ψ is (ω/ε)(ρ* − ρ) M, where ρ is the density that the sweep was given and ρ*
      // the one that it produced. That difference loses its digits when ε is small. So it is
      // computed from the balance of particles in the swept distribution, which is as exact as its
      // fluxes.
      void set_transport_load(const SweepRecord &sweep, const Unknowns &next)
      {
        const SweepResult &result = sweep.result;
        face_fluxes(result.flux, problem.entering_fluxes(sweep.given.inflow), faces);
        for (unsigned int i = 0; i < mesh.n_x(); ++i)
        {
          const double field = sweep.given.field[i];
          const double rate = std::abs(model.acceleration(field));
          const double inner_flux = result.flux[0][i].mean - result.flux[1][i].mean;
          const Linear divergence =
              cells.get()[i].inverse_width *
              Linear{faces[i + 1] - faces[i], 3 * (faces[i + 1] + faces[i] - 2 * inner_flux)};
          load.crossing[i] = rate * (next.trace[i] - sweep.given.trace[i]);
          load.emission[i] = sweep.stage.source_density[i] -
                             sweep.stage.terms.shift * next.density[i] - divergence -
                             load.crossing[i] - rate * result.exit[rising_half(field)][i];
        }
      }

      // The residual of Poisson's equation drives the correction of the field, which is an unknown
      // of its own. If the field were computed from the density instead, it would carry the
      // density's round-off times the square of the device's length in Debye lengths.
      void set_poisson_load(const Unknowns &next)
      {
        problem.poisson_residual(next.density, next.field, faces);
        std::copy(faces.begin() + 1, faces.end(), load.field_jump.begin());
        load.field_jump.back() += faces.front(); // periodic ends are one face
        if (model.prescribed_field)
          return;
        load.potential_rise = problem.potential_rise();
        for (unsigned int i = 0; i < mesh.n_x(); ++i)
          load.potential_rise -= mesh.width(i) * next.field[i];
      }

      // With periodic ends, the sweep's inflow lacked what its outflow has gained, and a steady
      // state may lack some of its mass.
      void set_periodic_load(const SweepRecord &sweep, const Unknowns &next)
      {
        for (unsigned int half = 0; half < 2; ++half)
          for (unsigned int k = 0; k < 2; ++k)
            load.entering[2 * half + k] =
                half_integral(mesh, half, speed_powers[k], next.inflow) -
                half_integral(mesh, half, speed_powers[k], sweep.given.inflow);
        load.mass = sweep.stage.mass - mesh.integral(next.density);
      }

      // The error that leaves at one periodic end enters at the other.
      void correct_inflow(Profile &inflow) const
      {
        for (unsigned int j = 0; j < mesh.n_v(); ++j)
        {
          const unsigned int half = mesh.v(j) > 0 ? 0 : 1;
          const unsigned int i = half == 0 ? mesh.n_x() - 1 : 0;
          inflow[j] += error.density[half][i].at(direction_of(half)) * shapes[0][j] +
                       error.flux[half][i].at(direction_of(half)) * shapes[1][j];
        }
      }

      const Problem &problem;
      const Mesh &mesh;
      const Model &model;
      std::array<Profile, 2> speed_powers, shapes;
      std::array<VelocityTable, 2> shape_tables;
      MomentCells cells;
      MomentSystem system;
      MomentLoad load;
      MomentSolution error;
      mutable Vector faces;
    };
  }

  std::unique_ptr<Corrector> make_moment_corrector(const Problem &problem,
                                                   const SolverSettings & /*settings*/)
  {
    return std::make_unique<MomentCorrector>(problem);
  }
}
