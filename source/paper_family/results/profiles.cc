#include <boltzsweep/paper_family/profiles.h>

#include <boltzsweep/paper_family/moments.h>

namespace boltzsweep
{
  std::vector<Record> profiles_of(const Problem &problem, const State &state, const Units &units)
  {
    const Mesh &mesh = problem.mesh();
    const auto [flux, pressure] = speed_moments(mesh, state.f, 1);
    const Vector potential = problem.potential(state.unknowns.field);
    std::vector<Record> rows;
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
    {
      const double density = state.unknowns.density[i].mean;
      const double per_electron = std::abs(density) > 1e-300 ? 1 / density : 0;
      const double velocity = (flux[0][i].mean - flux[1][i].mean) * per_electron;
      rows.push_back(
          {{"x", mesh.x(i)},
           {"density", units.density * density},
           {"potential", 0.5 * (potential[i] + potential[i + 1])},
           {"field", state.unknowns.field[i]},
           {"current", units.current * 0.5 * (state.face_flux[i] + state.face_flux[i + 1]) /
                           problem.model().epsilon},
           {"mean_velocity", units.velocity * velocity},
           {"temperature",
            units.temperature *
                ((pressure[0][i].mean + pressure[1][i].mean) * per_electron - velocity * velocity)},
           {"doping", units.density * problem.doping()[i].mean}});
    }
    return rows;
  }

  Record totals_of(const Problem &problem, const State &state, const Units &units)
  {
    const Mesh &mesh = problem.mesh();
    const double epsilon = problem.model().epsilon;
    return {{"mass", units.sheet_density * mesh.integral(state.unknowns.density)},
            {"l2_norm_squared", units.density * units.density * l2_norm_squared(mesh, state.f)},
            {"field_norm", l2_norm(mesh, state.unknowns.field)},
            {"current_left", units.current * state.face_flux.front() / epsilon},
            {"current_right", units.current * state.face_flux.back() / epsilon},
            {"source", mesh.integral(problem.source_density())},
            {"velocity_loss", units.current * state.loss_flux / epsilon}};
  }

  Record total_currents_of(const Problem &problem, const State &state, const Units &units)
  {
    const Model &model = problem.model();
    const double factor = model.has_terminals() ? units.current / model.epsilon : std::nan("");
    return {
        {"total_current_left", factor * (state.face_flux.front() + state.displacement_flux[0])},
        {"total_current_right", factor * (state.face_flux.back() + state.displacement_flux[1])}};
  }
}
