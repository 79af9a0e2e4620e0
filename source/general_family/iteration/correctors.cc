#include "general_family/iteration/correctors.h"

#include "general_family/accelerator/accelerator.h"
#include "general_family/discretization/gather_cells.h"
#include "general_family/plane/plane_ddg.h"

#include <boltzsweep/base/numbers.h>

namespace boltzsweep::general
{
  namespace
  {
    // The paper's NLS without acceleration: the potential follows the density, and that is all.
    class PoissonUpdate : public Corrector<2>
    {
    public:
      explicit PoissonUpdate(const Problem<2> &problem) : problem(problem) {}

      void correct(const Stage & /*stage*/, const Sweep<2> & /*sweep*/, const Vector & /*given*/,
                   Vector &swept, State & /*result*/) override
      {
        const Parts<double> parts = problem.layout().parts(swept);
        if (problem.has_poisson_equation())
          problem.electrostatics.solve(parts.density, parts.potential);
        problem.set_sums(swept);
      }

    protected:
      const Problem<2> &problem;
    };

    // DDSA, the paper's drift-diffusion synthetic accelerator (Section 4.2). It takes the error
    // after a sweep to be M φ, where φ obeys a drift-diffusion equation. Its source is the mass
    // that the sweep lacked, in the gain, the traces and what the walls returned. Each process
    // solves that equation whole.
    class Ddsa final : public PoissonUpdate
    {
    public:
      Ddsa(const Problem<2> &problem, const DdsaOperator coefficients)
          : PoissonUpdate(problem),
            whole(problem.setup, problem.space.nodes, {}, problem.space.has_early_poisson),
            ddg(whole),
            is_limit(coefficients == DdsaOperator::limit)
      {
        diffusivities(); // throws now, before the run, if the collision frequency vanishes
      }

      void correct(const Stage &stage, const Sweep<2> &sweep, const Vector &given, Vector &swept,
                   State &result) override
      {
        const Parts<const double> old = problem.layout().parts(given);
        Vector diffusion = diffusivities();
        std::array<Vector, 2> drift;
        for (const unsigned int axis : {0, 1})
        {
          for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
            drift[axis].push_back(problem.collisions(cell).free_path() *
                                  problem.field(old.potential, cell, axis) /
                                  (is_limit ? 1 : problem.setup.model.acceleration(1)));
          drift[axis] = gather_cells(problem.space, drift[axis].data(), 1);
        }
        if (!is_limit)
          view(diffusion.data(), diffusion.size()) /= problem.setup.model.temperature();

        problem.set_sums(swept);
        const Vector source = lacking_mass(old, problem.layout().parts(swept));
        const Vector error =
            ddg.solve(stage.shift, diffusion, drift, gather_cells(problem.space, source.data(), 4));
        Vector own;
        for (const auto &cell : problem.space.cells)
          for (unsigned int corner = 0; corner < 4; ++corner)
            own.push_back(error[4 * whole.partition.box_of(0).index_of(cell.position) + corner]);
        problem.add_maxwellians(std::move(own), swept);
        PoissonUpdate::correct(stage, sweep, given, swept, result);
      }

    private:
      // In the cells of all processes.
      Vector diffusivities() const
      {
        Vector paths;
        for (std::size_t cell = 0; cell < problem.n_cells(); ++cell)
          paths.push_back(problem.collisions(cell).free_path());
        paths = gather_cells(problem.space, paths.data(), 1);
        for (std::size_t cell = 0; cell < paths.size(); ++cell)
          if (const PhasePoint centre = whole.cells[cell].centre(); !std::isfinite(paths[cell]))
            throw InputError("Solver/Accelerator",
                             "DDSA divides by the collision frequency, which vanishes at x = " +
                                 short_text(centre.x) + ", y = " + short_text(centre.y) +
                                 "; use moments or none");
        return paths;
      }

      Vector lacking_mass(const Parts<const double> &given, const Parts<double> &swept) const
      {
        Vector source(problem.n_places());
        for (std::size_t place = 0; place < source.size(); ++place)
        {
          source[place] = (swept.density[place] - given.density[place]) /
                          problem.collisions(place / 4).free_path();
          for (std::size_t k = 4 * place; k < 4 * place + 4; ++k) // by axis and pair of quadrants
            source[place] += std::abs(problem.field(given.potential, place / 4, k / 2 % 2)) *
                             (swept.trace_sums[k] - given.trace_sums[k]);
        }

        // A flux into a face is the source (4, −2)/width at the nearer and the farther corners.
        const std::size_t n_points = problem.momenta.size();
        for (std::size_t k = 0; k < 4 * problem.space.wall_faces.size(); ++k)
        {
          const auto &[cell, axis, side, contact] = problem.space.wall_faces[k / 4];
          const double flux = view(problem.momenta.flux_weights[axis].data(), n_points)
                                  .dot(view(swept.outflow + k * n_points, n_points) -
                                       view(given.outflow + k * n_points, n_points)) /
                              problem.space.cells[cell].widths[axis];
          source[4 * cell + with_bit(k % 2, axis, side)] += 4 * flux;
          source[4 * cell + with_bit(k % 2, axis, 1 - side)] -= 2 * flux;
        }
        return source;
      }

      SpaceMesh<2> whole;
      PlaneDdg ddg;
      bool is_limit;
    };
  }

  template <int dim>
  std::unique_ptr<Corrector<dim>> make_corrector(const Problem<dim> &problem,
                                                 const SolverSettings &settings)
  {
    if constexpr (dim == 2) // in one dimension, these two are the paper's family's
    {
      if (settings.accelerator == "none")
        return std::make_unique<PoissonUpdate>(problem);
      if (settings.accelerator == "DDSA")
        return std::make_unique<Ddsa>(problem, settings.ddsa_operator);
    }
    return std::make_unique<Accelerator<dim>>(problem);
  }

  template std::unique_ptr<Corrector<1>> make_corrector(const Problem<1> &, const SolverSettings &);
  template std::unique_ptr<Corrector<2>> make_corrector(const Problem<2> &, const SolverSettings &);
}
