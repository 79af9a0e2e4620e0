// Anderson mixing and DDG-IC, each against an exact answer.

#include "../tests.h"

#include <boltzsweep/base/runtime.h>
#include <boltzsweep/paper_family/ddg_operator.h>
#include <boltzsweep/paper_family/projection.h>
#include <boltzsweep/solvers/anderson.h>

using namespace boltzsweep;

namespace
{
  // y = factors y + 1, entry by entry; Picard's iteration diverges on it if a factor exceeds one.
  double anderson_error(const Vector &factors, const unsigned int depth,
                        const AndersonHistory history, const double relaxation,
                        const int n_iterations)
  {
    Anderson mixing(depth, history, relaxation);
    Vector y(factors.size()), image(y);
    mixing.reset(Vector(y.size(), 1));
    for (int iteration = 0; iteration < n_iterations; ++iteration)
    {
      for (std::size_t k = 0; k < y.size(); ++k)
        image[k] = factors[k] * y[k] + 1;
      mixing.advance(y, image);
      check(mixing.size() <= std::min<std::size_t>(depth, y.size()), "the history has full rank");
    }
    double error = 0;
    for (std::size_t k = 0; k < y.size(); ++k)
      error += std::abs(y[k] * (1 - factors[k]) - 1);
    return error;
  }

  // Entries that copy measured ones must stay their copies to single precision, without changing
  // the mixing. There are enough of them for several pieces, and the history wraps around.
  void check_unmeasured_entries(const unsigned int depth, const AndersonHistory history,
                                const double relaxation)
  {
    constexpr std::size_t n = 13;
    Anderson plain(depth, history, relaxation);
    Anderson mixing(depth, history, relaxation);
    for (const std::size_t size : {2500, 1100})
    {
      Vector expected(n), y(size);
      plain.reset(Vector(n, 1));
      mixing.reset(Vector(n, 1));
      for (int iteration = 0; iteration < 12; ++iteration)
      {
        Vector image(size);
        for (std::size_t k = 0; k < size; ++k)
          image[k] = 0.9 * std::cos(double(k % n)) * y[k % n] + 1;
        plain.advance(expected, Vector(image.begin(), image.begin() + n));
        mixing.advance(y, image);
        for (std::size_t k = 0; k < size; ++k)
          check_close(y[k], expected[k % n], k < n ? 1e-13 : 1e-5, "an entry of the iterate");
      }
    }
  }

  // φ − 0.5 φ'' + 2 φ' = source, for φ = sin x.
  double ddg_error(const unsigned int n, const bool periodic)
  {
    const Mesh mesh = Mesh::uniform(0, 2 * M_PI, n, 1, 2);
    const Function source([](double x, double, double)
                          { return 1.5 * std::sin(x) + 2 * std::cos(x); },
                          Function::Time::independent);
    const Profile solution =
        DdgOperator(mesh, periodic)
            .solve(1, Vector(n, 0.5), Vector(n, 2), project_in_x(mesh, source, 0));
    double error = 0;
    for (unsigned int i = 0; i < n; ++i)
      for (const auto &[xi, weight] : gauss_rule)
        error += weight * mesh.width(i) * std::pow(solution[i].at(xi) - std::sin(mesh.x(i, xi)), 2);
    return std::sqrt(error);
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  const Vector factors = {1.5, -2, 0.9, 0.2};
  check_below(anderson_error(factors, 4, AndersonHistory::window, 1, 5), 1e-10,
              "it ends like GMRES");
  check_below(anderson_error(factors, 10, AndersonHistory::window, 0.5, 40), 1e-10,
              "lost rank is safe");
  for (const auto history : {AndersonHistory::window, AndersonHistory::restart})
    check_below(anderson_error({0.9, 0.8, 0.5, 0.1, -0.5, 0.95}, 3, history, 1, 120), 1e-9,
                "a short history");
  check_close(anderson_error({0.5}, 0, AndersonHistory::window, 0.5, 10), std::pow(0.75, 10), 1e-12,
              "Picard");
  passed("Anderson");

  for (const unsigned int depth : {0, 1, 4})
    for (const AndersonHistory history : {AndersonHistory::window, AndersonHistory::restart})
      for (const double relaxation : {1., 0.6})
        check_unmeasured_entries(depth, history, relaxation);
  passed("Unmeasured entries");

  for (const bool periodic : {false, true})
    check_close(std::log2(ddg_error(64, periodic) / ddg_error(128, periodic)), 2, 0.03,
                "the order");
  passed("DDG-IC");
}
