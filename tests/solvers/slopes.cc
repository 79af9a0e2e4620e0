// The slopes of a curve are exact for the laws that devices follow, at any spacing of the points.

#include "../tests.h"

#include "output/slopes.h"

#include <functional>

using namespace boltzsweep;

namespace
{
  using Law = std::function<double(double)>;

  void check_law(const Law &law, const Law &slope, const std::string &name)
  {
    for (const Vector &x :
         {Vector{0.1, 0.2, 0.3, 0.4, 0.5}, Vector{0.45, -0.1, 0.02, 0.3, 0.25, 0.6}})
    {
      Vector y;
      for (const double place : x)
        y.push_back(law(place));
      const Vector found = slopes(x, y);
      for (std::size_t k = 0; k < x.size(); ++k)
        check_close(found[k] / slope(x[k]), 1, 1e-4, name);
    }
    passed(name);
  }
}

int main()
{
  check_law([](double x) { return 2 - 3 * x; }, [](double) { return -3; }, "a resistor");
  check_law([](double x) { return x * (2 - x); }, [](double x) { return 2 - 2 * x; }, "a parabola");
  check_law([](double x) { return -1e-9 * std::exp(35 * x); },
            [](double x) { return -35e-9 * std::exp(35 * x); }, "a subthreshold current");
  check_law([](double x) { return std::expm1(20 * x); },
            [](double x) { return 20 * std::exp(20 * x); }, "a diode");
  check(std::isnan(slopes({1}, {2})[0]), "one point has no slope");
}
