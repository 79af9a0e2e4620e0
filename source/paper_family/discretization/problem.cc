#include <boltzsweep/paper_family/problem.h>

#include <boltzsweep/paper_family/moments.h>
#include <boltzsweep/paper_family/poisson.h>
#include <boltzsweep/paper_family/projection.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <utility>

namespace boltzsweep
{
  Problem::Problem(Model model, Mesh mesh)
      : equation(std::move(model)),
        grid(std::move(mesh)),
        equilibrium(project_maxwellian(grid, equation.alpha)),
        speed(speed_power(grid, 1)),
        donors(project_in_x(grid, equation.doping, 0)),
        inflow(grid.n_v()),
        source_moment(grid.n_x())
  {
    if (!equation.source.is_zero())
      source_values.emplace(grid);
    if (!equation.prescribed_field)
      poisson = std::make_unique<PoissonSolver>(grid);
    evaluate(Data::all);
  }

  Problem::~Problem() = default;

  void Problem::set_time(const double time)
  {
    if (std::exchange(now, time) != time)
      evaluate(Data::varying_in_time);
  }

  void Problem::set_potentials(const Function &left, const Function &right)
  {
    equation.left_potential = left;
    equation.right_potential = right;
    evaluate(Data::varying_in_time);
  }

  void Problem::evaluate(const Data which)
  {
    const bool everything = which == Data::all;
    const auto is_due = [everything](const Function &datum)
    { return everything || datum.depends_on_time(); };

    if (is_due(equation.collision_frequency))
      frequency = project_coefficient(grid, equation.collision_frequency, now);

    if (equation.prescribed_field && is_due(*equation.prescribed_field))
    {
      given_field.clear();
      for (const Linear &field : project_in_x(grid, *equation.prescribed_field, now))
        given_field.push_back(field.mean);
    }

    if (source_values && is_due(equation.source))
    {
      std::fill_n(source_values->column(0), source_values->size(), 0.);
      add_projection(grid, equation.source, now, *source_values);
      source_moment = density_of(grid, *source_values);
    }

    if (equation.is_periodic())
      return;
    const double left = grid.nodes().front();
    const double right = grid.nodes().back();
    potentials = {equation.left_potential(left, 0, now), equation.right_potential(right, 0, now)};
    if (equation.inflow && is_due(*equation.inflow))
      inflow = project_in_v(grid, [&](const double v)
                            { return (*equation.inflow)(v > 0 ? left : right, v, now); });
    else if (!equation.inflow && everything)
    {
      const std::array doping = {equation.doping(left, 0, 0), equation.doping(right, 0, 0)};
      for (unsigned int j = 0; j < grid.n_v(); ++j)
        inflow[j] = doping[grid.v(j) > 0 ? 0 : 1] * equilibrium[j];
    }
  }

  Profile Problem::charge_of(const Profile &density) const
  {
    AssertDimension(density.size(), grid.n_x());
    Profile charge(grid.n_x());
    for (unsigned int i = 0; i < grid.n_x(); ++i)
      charge[i] = equation.charge_factor() * (equation.zeta * density[i] - donors[i]);

    // A neutral charge between equal potentials gives a periodic field.
    if (equation.is_periodic())
    {
      const double mean = grid.integral(charge) / grid.length();
      for (Linear &value : charge)
        value.mean -= mean;
    }
    return charge;
  }

  void Problem::compute_field(const Profile &density, Vector &field) const
  {
    if (poisson)
      poisson->solve(charge_of(density), potential_rise(), field);
    else
      field = given_field;
  }

  void Problem::poisson_residual(const Profile &density, const Vector &field,
                                 Vector &at_faces) const
  {
    if (poisson)
      poisson->residual(charge_of(density), field, at_faces);
    else
      at_faces.assign(grid.n_x() + 1, 0);
  }

  Vector Problem::potential(const Vector &field) const
  {
    Vector values = {left_potential()};
    for (unsigned int i = 0; i < grid.n_x(); ++i)
      values.push_back(values.back() + grid.width(i) * field[i]);
    return values;
  }

  std::array<double, 2> Problem::entering_fluxes(const Profile &entering) const
  {
    return {half_integral(grid, 0, speed, entering), half_integral(grid, 1, speed, entering)};
  }

  double Problem::loss_flux(const Vector &field, const HalfProfiles &exit) const
  {
    double sum = 0;
    for (unsigned int i = 0; i < grid.n_x(); ++i)
      sum += grid.width(i) * std::abs(equation.acceleration(field[i])) *
             exit[rising_half(field[i])][i].mean;
    return sum;
  }

  State Problem::initial_state() const
  {
    State state(grid);
    if (equation.initial_distribution)
      add_projection(grid, *equation.initial_distribution, now, state.f);
    else
      add_product(donors, equilibrium, state.f);
    complete(state);
    return state;
  }

  void Problem::complete(State &state) const
  {
    Unknowns &unknowns = state.unknowns;
    const auto [density, flux] = speed_moments(grid, state.f, 0);
    for (unsigned int i = 0; i < grid.n_x(); ++i)
      unknowns.density[i] = density[0][i] + density[1][i];
    compute_field(unknowns.density, unknowns.field);
    unknowns.inflow = equation.is_periodic() ? outflow_of(state.f) : inflow;

    state.time = now;
    HalfProfiles exit = {unknowns.trace, unknowns.trace};
    for (unsigned int i = 0; i < grid.n_x(); ++i)
    {
      const unsigned int rising = rising_half(unknowns.field[i]);
      unknowns.trace[i] = value_at_rest(state.f, 1 - rising, i);
      exit[rising][i] = value_at_largest_speed(state.f, rising, i);
    }
    state.loss_flux = loss_flux(unknowns.field, exit);
    face_fluxes(flux, entering_fluxes(unknowns.inflow), state.face_flux);

    // While the potentials rest, the total flux is the mean flux of the electrons.
    const double mean = (grid.integral(flux[0]) - grid.integral(flux[1])) / grid.length();
    state.displacement_flux = {mean - state.face_flux.front(), mean - state.face_flux.back()};
  }
}
