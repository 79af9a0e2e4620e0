// The sweep and the assembled operator solve the same equations, on random meshes and data.

#include "../tests.h"

#include <boltzsweep/base/instruction_sets.h>
#include <boltzsweep/base/runtime.h>
#include <boltzsweep/base/threads.h>
#include <boltzsweep/paper_family/assembled_transport.h>
#include <boltzsweep/paper_family/moments.h>
#include <boltzsweep/paper_family/projection.h>
#include <boltzsweep/paper_family/sweep.h>

#include <algorithm>
#include <random>

using namespace boltzsweep;

namespace
{
  std::mt19937 generator(7);

  double uniform(const double low, const double high)
  {
    return std::uniform_real_distribution<double>(low, high)(generator);
  }

  double log_uniform(const double low, const double high)
  {
    return std::exp(uniform(std::log(low), std::log(high)));
  }

  Unknowns random_unknowns(const Mesh &mesh)
  {
    Unknowns given(mesh);
    for (Profile *profile : {&given.density, &given.trace, &given.inflow})
      for (Linear &value : *profile)
        value = {uniform(0, 2), uniform(-1, 1)};
    for (double &field : given.field)
      field = uniform(0, 1) < 0.15 ? 0 : uniform(-1, 1) * log_uniform(1e-3, 30);
    return given;
  }

  // Zero, constant and varying in different parts of the device.
  Model random_model()
  {
    Model model;
    model.epsilon = log_uniform(1e-3, 1);
    model.alpha = uniform(0.3, 1);
    model.beta = uniform(0.5, 2);
    const double wave_number = uniform(3, 12);
    const double phase = uniform(0, 6);
    model.collision_frequency =
        Function([=](const double x, double, double)
                 { return std::clamp(0.4 + std::sin(wave_number * x + phase), 0., 1.); },
                 Function::Time::independent);
    return model;
  }

  Profile flattened(const Mesh &mesh, const Distribution &f)
  {
    Profile values;
    for (unsigned int i = 0; i < mesh.n_x(); ++i)
      for (unsigned int j = 0; j < mesh.n_v(); ++j)
        values.insert(values.end(), {f.cell(i, j).level, f.cell(i, j).tilt});
    return values;
  }

  void check_equal(const Profile &values, const Profile &expected, const double scale,
                   const std::string &what)
  {
    for (std::size_t k = 0; k < values.size(); ++k)
      check_below((values[k] - expected[k]).magnitude(), 1e-11 * scale, what);
  }

  void compare(const Element element, const unsigned int n_v, const bool steady)
  {
    Vector nodes = {uniform(-1, 1)};
    for (auto n = 1 + generator() % 12; n > 0; --n)
      nodes.push_back(nodes.back() + log_uniform(0.005, 0.3));
    const Problem problem(random_model(), Mesh(nodes, uniform(1, 4), n_v, element));
    const Mesh &mesh = problem.mesh();
    const Unknowns given = random_unknowns(mesh);
    Distribution source(mesh);
    add_projection(mesh,
                   Function([](double, double, double) { return uniform(-1, 2); },
                            Function::Time::independent),
                   0, source);
    Distribution second(mesh);
    add_product(given.density, given.inflow, second);
    const double shift = log_uniform(1e-2, 1e2);
    const StepTerms terms =
        steady ? StepTerms()
               : StepTerms{shift, &source, uniform(0.5, 2) * shift,
                           generator() % 2 == 0 ? &second : nullptr, uniform(0, 2)};

    SweepResult expected(mesh);
    Distribution f(mesh);
    make_assembled_transport(problem)->solve(terms, given, expected, &f);
    const Profile expected_f = flattened(mesh, f);
    double scale = 0;
    for (const Linear &value : expected_f)
      scale = std::max(scale, value.magnitude());

    const auto sweep = make_sweep(problem);
    for (const std::string &name : instruction_sets())
      for (const bool stores : {true, false})
      {
        use_instruction_set(name);
        check(current_instruction_set() == name, "the instruction set is in use");
        SweepResult result(mesh);
        Distribution swept(mesh);
        sweep->solve(terms, given, result, stores ? &swept : nullptr);
        if (stores)
          check_equal(flattened(mesh, swept), expected_f, scale, name + ": f");
        check_equal(result.outflow, expected.outflow, scale, name + ": outflow");
        for (unsigned int h = 0; h < 2; ++h)
        {
          check_equal(result.density[h], expected.density[h], scale, name + ": density");
          check_equal(result.flux[h], expected.flux[h], scale, name + ": flux");
          check_equal(result.exit[h], expected.exit[h], scale, name + ": traces");
        }
      }
  }

  // So large a distribution is written past the cache.
  void compare_thread_counts()
  {
    const Problem problem(random_model(), Mesh::uniform(0, 1, 1300, 3, 250));
    const Mesh &mesh = problem.mesh();
    const Unknowns given = random_unknowns(mesh);
    SweepResult result(mesh);
    std::array f = {Distribution(mesh), Distribution(mesh)};
    for (const unsigned int n_threads : {1, 2})
    {
      set_thread_limit(n_threads);
      check(worth_two_threads(mesh.n_cells()) == (n_threads == 2), "the threads are in use");
      make_sweep(problem)->solve({}, given, result, &f[n_threads - 1]);
    }
    check(std::equal(f[0].column(0), f[0].column(0) + f[0].size(), f[1].column(0)),
          "two threads give the bits of one");
    const HalfProfiles density = speed_moments(mesh, f[1], 0)[0];
    for (unsigned int h = 0; h < 2; ++h)
      check_equal(density[h], result.density[h], 1, "the stored f has the sweep's density");
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  for (const Element element : {Element::Q1, Element::P1})
  {
    for (const unsigned int n_v : {2, 4, 6, 14, 16, 18, 34, 50, 128, 270})
      for (const bool steady : {false, false, true})
        compare(element, n_v, steady);
    passed(element == Element::Q1 ? "Q1" : "P1");
  }
  use_instruction_set(instruction_sets().front());
  compare_thread_counts();
  passed("threads");
}
