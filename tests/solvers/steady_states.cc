// Steady states from a cold start, against exact values and an independent drift-diffusion solver.

#include "../diodes.h"

#include <boltzsweep/base/runtime.h>

#include <random>

using namespace boltzsweep;

namespace
{
  Outcome steady(const Model &model, const Mesh &mesh)
  {
    Outcome outcome = simulate(model, mesh, steps("steady", 1, 1));
    check(outcome.report.status == Status::converged, "the steady state is reached");
    return outcome;
  }

  // Gummel's iteration with Scharfetter-Gummel fluxes; potentials are in thermal voltages.
  double drift_diffusion_current(const Model &model)
  {
    const std::size_t n = 3000;
    const double h = 0.6 / n;
    const double unit = model.thermal_potential();
    const double screening = h * h * model.charge_factor() / unit;
    Vector psi(n + 1), density(n + 1), doping(n + 1), upper(n + 1), change(n + 1);
    for (std::size_t k = 0; k <= n; ++k)
    {
      doping[k] = density[k] = model.doping(k * h, 0, 0);
      psi[k] = std::clamp((k * h - 0.1) / 0.4, 0., 1.) * model.right_potential(0, 0, 0) / unit;
    }
    double current = 0;
    for (double largest = 1; largest > 1e-8;)
    {
      // With a constant flux, density exp(-psi) falls by the flux times each cell's resistance.
      Vector beyond(n + 1);
      for (std::size_t k = n; k-- > 0;)
      {
        const double rise = psi[k + 1] - psi[k];
        beyond[k] = beyond[k + 1] + model.collision_frequency((k + 0.5) * h, 0, 0) * h *
                                        std::exp(-psi[k]) *
                                        (rise == 0 ? 1 : -std::expm1(-rise) / rise);
      }
      const double last = doping[n] * std::exp(-psi[n]);
      const double flux = (doping[0] - last) / beyond[0];
      current = model.temperature() * flux;
      for (std::size_t k = 1; k < n; ++k)
      {
        density[k] = (last + flux * beyond[k]) * std::exp(psi[k]);
        const double residual =
            psi[k - 1] - 2 * psi[k] + psi[k + 1] - screening * (density[k] - doping[k]);
        upper[k] = 1 / (2 + screening * density[k] - upper[k - 1]);
        change[k] = (residual + change[k - 1]) * upper[k];
      }
      largest = 0;
      for (std::size_t k = n - 1; k > 0; --k)
      {
        change[k] += upper[k] * change[k + 1];
        psi[k] += std::clamp(change[k], -1., 1.);
        largest = std::max(largest, std::abs(change[k]));
      }
    }
    return current;
  }

  void check_milne()
  {
    Model model;
    model.epsilon = 0.05;
    model.prescribed_field = 0.;
    model.inflow = Function([](double, double v, double)
                            { return v > 0 ? std::exp(-v * v / 2) / std::sqrt(2 * M_PI) : 0; },
                            Function::Time::independent);
    Vector nodes;
    for (int i = 0; i <= 200; ++i)
      nodes.push_back(0.5 - 0.5 * std::cos(M_PI * i / 200));
    for (const Element element : {Element::Q1, Element::P1})
      check_close(steady(model, Mesh(nodes, 7, 400, element)).state.face_flux.back() /
                      model.epsilon,
                  1 / (1 + 2 * 1.43711 * model.epsilon), 1e-4, "Milne's current");
  }

  // In a prescribed periodic potential the state is Boltzmann's, with the initial mass.
  void check_periodic()
  {
    Model model;
    model.boundary = Boundary::periodic;
    model.prescribed_field =
        Function([](double x, double, double) { return std::cos(x); }, Function::Time::independent);
    const Mesh mesh = Mesh::uniform(0, 2 * M_PI, 100, 8, 100);
    const Profile density = steady(model, mesh).state.unknowns.density;
    check_close(mesh.integral(density), 2 * M_PI, 1e-10, "the mass");
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
      check_close(density[i].mean, std::exp(std::sin(mesh.x(i))) / std::cyl_bessel_i(0., 1.), 2e-3,
                  "Boltzmann's density");

    model.boundary = Boundary::contacts;
    model.collision_frequency = 0.;
    check(simulate(model, mesh, steps("steady", 1, 1)).report.status != Status::converged,
          "a collisionless well has no unique steady state");
  }

  void check_random_diodes(const int n)
  {
    std::mt19937 generator(1);
    std::uniform_real_distribution<double> uniform;
    std::vector<unsigned int> sweeps;
    for (int k = 0; k < n; ++k)
    {
      const double epsilon = std::pow(10, -5 * uniform(generator));
      const double frequency = std::pow(10, -3 * uniform(generator));
      const double bias = 6 * uniform(generator) - 3;
      const double v_max = std::max(2., 1 + 0.803 * std::sqrt(2 * std::abs(bias)));
      sweeps.push_back(steady(diode(epsilon, frequency, bias), diode_mesh(200, Element::Q1, v_max))
                           .report.sweeps);
    }
    std::sort(sweeps.begin(), sweeps.end());
    check_below(sweeps[n / 2], 12, "the median of the sweeps");
    check_below(sweeps.back(), 200, "the most sweeps");
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  check_milne();
  passed("Milne");
  check_periodic();
  passed("periodic");

  const Model limit = diode(1e-5, 0.277);
  check_close(steady(limit, diode_mesh(400)).state.face_flux.back() / limit.epsilon,
              drift_diffusion_current(limit), 1e-3, "the drift-diffusion current");
  passed("limit");

  const double first = steady(diode(1e-2, 1), diode_mesh(100)).report.sweeps;
  for (const double epsilon : {1e-2, 1e-3, 1e-4, 1e-5})
    for (const unsigned int n : {100, 300, 1000})
      check_below(steady(diode(epsilon, 1), diode_mesh(n)).report.sweeps, first,
                  "sweeps do not grow");
  passed("scaling");
  check_random_diodes(500);
  passed("random diodes");
}
