#include "driver/current_error.h"

#include <boltzsweep/discretization/grading.h>

#include <algorithm>
#include <limits>
#include <set>

namespace boltzsweep
{
  namespace
  {
    double current_of(const State &state)
    {
      return 0.5 * (state.face_flux.front() + state.face_flux.back());
    }

    // What a bias of kT/q drives through the resistance of collisions and that of the flight over
    // the highest barrier.
    double thermal_current(const Problem &problem, const State &state)
    {
      const Model &model = problem.model();
      double of_collisions = 0;
      double of_flight = 0;
      for (unsigned int i = 0; i < problem.mesh().n_x(); ++i)
      {
        const double density = std::abs(state.unknowns.density[i].mean);
        of_collisions += problem.collision_frequency()[i].mean * problem.mesh().width(i) /
                         (model.temperature() * density);
        of_flight = std::max(of_flight, std::sqrt(2 * M_PI) / (model.alpha * density));
      }
      return 1 / (of_collisions + of_flight);
    }
  }

  CurrentErrorEstimator::CurrentErrorEstimator(const Setup &setup, const Mesh &mesh)
      : setup(setup),
        width_ratio(setup.configuration.mesh.is_fixed() && mesh.n_cells() > 250000 ? 2 : 0.5),
        others{other_model(width_ratio > 1 ? thinned(mesh.nodes(), setup.junctions)
                                           : bisected(mesh.nodes()),
                           mesh.n_v(), mesh),
               other_model(mesh.nodes(), width_ratio > 1 ? 2 * (mesh.n_v() / 4) : 2 * mesh.n_v(),
                           mesh)}
  {
  }

  DiscreteModel CurrentErrorEstimator::other_model(const Vector &nodes, const unsigned int n_v,
                                                   const Mesh &mesh) const
  {
    return {setup,
            {nodes, mesh.v_max(), n_v, mesh.element()},
            1e-3 * std::min(setup.configuration.mesh.tolerance, 1e-3)};
  }

  SolveReport CurrentErrorEstimator::solve(const std::optional<double> bias)
  {
    SolveReport total;
    for (std::size_t k = 0; k < 2 && total.status != Status::interrupted; ++k)
    {
      State state = others[k].problem.initial_state();
      total.append(others[k].solve_steady(bias, state));
      currents[k] =
          is_failure(total.status) ? std::numeric_limits<double>::infinity() : current_of(state);
    }
    total.notes.clear();
    return total;
  }

  // Richardson's estimate. The order is two in x, that of the piecewise constant field, and three
  // in v.
  CurrentError CurrentErrorEstimator::error_of(const Problem &problem, const State &state) const
  {
    const std::optional<double> floor = setup.configuration.mesh.current_floor;
    const double current = current_of(state);
    const bool is_at_rest = std::abs(problem.potential_rise() - setup.built_in_potential) < 1e-12;
    const double scale = std::max(std::abs(current),
                                  floor ? *floor / setup.units.current
                                        : (is_at_rest ? 1 : 0.1) * thermal_current(problem, state));
    return {(currents[0] - current) / (scale * (std::pow(width_ratio, 2) - 1)),
            (currents[1] - current) / (scale * (std::pow(width_ratio, 3) - 1)),
            std::abs(state.loss_flux) / scale, scale, !is_at_rest && std::abs(current) < scale};
  }

  // The tolerance is shared out: 68% to x, 30% to v, and 1% to the loss.
  std::optional<Mesh> CurrentErrorEstimator::finer_mesh(const Mesh &mesh,
                                                        const CurrentError &error) const
  {
    if (!std::isfinite(error.total()))
      return std::nullopt;
    const MeshSettings &settings = setup.configuration.mesh;

    const bool in_x = !settings.n_x && settings.x_nodes.empty() &&
                      std::abs(error.of_x) > 0.68 * settings.tolerance;
    const bool in_v = !settings.n_v && std::abs(error.of_v) > 0.3 * settings.tolerance;
    const bool widens =
        !settings.v_max && !settings.n_v && error.loss > std::min(1e-6, 0.01 * settings.tolerance);

    const unsigned int n_v = in_v ? 2 * mesh.n_v() : mesh.n_v();
    const unsigned int added = widens ? 16 * (n_v / 64 + 1) : 0;
    Mesh finer(in_x ? bisected(mesh.nodes()) : mesh.nodes(),
               mesh.v_max() * (1 + double(added) / n_v), n_v + added, mesh.element());
    constexpr std::size_t most_cells = 4000000;
    if (finer.n_cells() == mesh.n_cells() || finer.n_cells() > most_cells)
      return std::nullopt;
    return finer;
  }

  void CurrentErrorEstimator::serialize(Archive &archive)
  {
    others[0].serialize(archive, "other_in_x");
    others[1].serialize(archive, "other_in_v");
  }

  Mesh adapted_mesh(const Setup &setup, Mesh mesh, SolveReport &work)
  {
    for (const double bias : std::set{setup.biases.front(), setup.biases.back()})
      for (std::optional<Mesh> trial = mesh; trial;)
      {
        mesh = *trial;
        CurrentErrorEstimator estimator(setup, mesh);
        DiscreteModel model(setup, mesh);
        State state = model.problem.initial_state();
        work.append(estimator.solve(bias));
        if (work.status != Status::interrupted)
          work.append(model.solve_steady(bias, state));
        if (work.status != Status::converged)
          return mesh;
        trial = estimator.finer_mesh(mesh, estimator.error_of(model.problem, state));
      }
    return mesh;
  }
}
