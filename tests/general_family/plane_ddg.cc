// The operator of DDSA in a plane converges at second order on manufactured solutions.

#include "../tests.h"
#include "transistors.h"

#include "general_family/plane/plane_ddg.h"

#include <boltzsweep/base/runtime.h>

using namespace boltzsweep;
using namespace boltzsweep::general;

namespace
{
  // The function sin(number x + phase) of one coordinate, which runs from 0 to 1, and the drift
  // along it.
  struct Wave
  {
    double number, phase, drift;
  };

  // The root mean square of the error at the corners, for the product of two waves.
  double error_of(Keys keys, const std::array<Wave, 2> &waves, const unsigned int n)
  {
    keys.insert(keys.end(),
                {"Mesh/X max = 1", "Mesh/Relative width = 3 + sin(2*pi*x) + cos(2*pi*y)"});
    const Setup setup = setup_of(keys, {"Mesh/X cells = " + std::to_string(n),
                                        "Mesh/Y cells = " + std::to_string(3 * n / 4)});
    const SpaceMesh<2> mesh(setup, first_nodes(setup));

    constexpr double shift = 2, diffusion = 0.3;
    Vector exact, source;
    for (const auto &cell : mesh.cells)
      for (unsigned int corner = 0; corner < 4; ++corner)
      {
        const PhasePoint point = cell.corner(corner);
        const std::array angles = {waves[0].number * point.x + waves[0].phase,
                                   waves[1].number * point.y + waves[1].phase};
        exact.push_back(std::sin(angles[0]) * std::sin(angles[1]));
        source.push_back(shift * exact.back());
        for (const unsigned int axis : {0, 1})
          source.back() += waves[axis].number * (waves[axis].drift * std::cos(angles[axis]) *
                                                     std::sin(angles[1 - axis]) +
                                                 diffusion * waves[axis].number * exact.back());
      }

    const auto everywhere = [&](const double value) { return Vector(mesh.cells.size(), value); };
    const Vector found =
        PlaneDdg(mesh).solve(shift, everywhere(diffusion),
                             {everywhere(waves[0].drift), everywhere(waves[1].drift)}, source);
    double sum = 0;
    for (std::size_t k = 0; k < exact.size(); ++k)
      sum += std::pow(found[k] - exact[k], 2);
    return std::sqrt(sum / double(exact.size()));
  }

  void check_order(const Keys &keys, const std::array<Wave, 2> &waves, const std::string &name)
  {
    check_below(1.8, std::log2(error_of(keys, waves, 16) / error_of(keys, waves, 32)), name);
    passed(name);
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  check_order({}, {{{M_PI, 0, 1.5}, {M_PI, M_PI / 2, 0}}}, "contacts and mirrors");
  check_order({"Boundary/Y type = periodic"}, {{{M_PI, 0, -1}, {2 * M_PI, 1, 2}}}, "periodic in y");
  check_order({"Boundary/Type = periodic", "Boundary/Y type = periodic"},
              {{{2 * M_PI, 2, 1}, {2 * M_PI, 1, -2}}}, "periodic both ways");
}
