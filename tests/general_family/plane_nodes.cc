// A plane's first mesh obeys the keys, keeps the device's faces and symmetry, and beats equal
// cells.

#include "../tests.h"
#include "transistors.h"

#include "general_family/plane/plane_drift_diffusion.h"
#include "meshing/nodes.h"

#include <boltzsweep/base/runtime.h>
#include <boltzsweep/meshing/grading.h>

#include <algorithm>

using namespace boltzsweep;
using namespace boltzsweep::general;

namespace
{
  using Nodes = std::array<Vector, 2>;

  void check_equal_cells(const Nodes &nodes, const std::array<std::size_t, 2> &counts)
  {
    for (const unsigned int axis : {0, 1})
    {
      check(nodes[axis].size() == counts[axis] + 1, "the number of equal cells");
      for (std::size_t k = 0; k <= counts[axis]; ++k)
        check_close(nodes[axis][k], nodes[axis].back() * double(k) / double(counts[axis]), 1e-12,
                    "equal cells");
    }
  }

  void check_symmetry(const Vector &nodes)
  {
    for (std::size_t k = 0; k < nodes.size(); ++k)
      check_close(nodes[k] + nodes.rbegin()[k], nodes.back(), 1e-14, "symmetry");
  }

  void test_keys()
  {
    check_equal_cells(first_nodes(setup_of(mesfet, {"Mesh/Relative width = 1", "Mesh/X cells = 24",
                                                    "Mesh/Y cells = 8"})),
                      {24, 8});
    const Nodes chosen = first_nodes(setup_of(mesfet, {"Mesh/Relative width = 1"}));
    check_equal_cells(chosen, {chosen[0].size() - 1, chosen[1].size() - 1});
    check_equal_cells(first_nodes(setup_of({"Mesh/X cells = 5", "Mesh/Y cells = 3"})), {5, 3});
    const Nodes nodes =
        first_nodes(setup_of(mesfet, {"Mesh/X cells = 31", "Mesh/Y nodes = 0, 0.05, 0.2"}));
    check(nodes[0].size() == 32, "a given count");
    check(std::count(nodes[1].begin(), nodes[1].end(), 0.15) == 1, "a junction among listed nodes");
    check_symmetry(nodes[0]);
    passed("keys");
  }

  void test_chosen_counts()
  {
    for (const Keys &keys : {mesfet, long_mosfet})
      for (const std::string tolerance : {"0.05", "0.01", "0.002"})
      {
        const Setup setup = setup_of(keys, {"Mesh/Tolerance = " + tolerance});
        const Nodes nodes = first_nodes(setup);
        for (const unsigned int axis : {0, 1})
          for (const double face : setup.plane->faces[axis])
          {
            const auto node = std::find(nodes[axis].begin(), nodes[axis].end(), face);
            check(node != nodes[axis].end() && (node - nodes[axis].begin()) % 2 == 0,
                  "a face that a thinning keeps");
          }
        check(nodes[0].size() % 2 == 1 && nodes[1].size() % 2 == 1, "counts that can be halved");
        check_symmetry(nodes[0]);
        if (keys == long_mosfet)
          check_symmetry(nodes[1]);
      }
    passed("chosen counts");
  }

  void test_accuracy()
  {
    const Setup setup = setup_of(mesfet);
    VelocityCurves curves(setup);
    const auto current = [&](const Nodes &nodes)
    {
      return PlaneDriftDiffusion(setup, nodes, curves, VelocityCurves::Accuracy::for_output)
          .steady_state(std::nullopt)
          .value()
          .currents[1];
    };
    const Nodes nodes = first_nodes(setup);
    const double finer = current({bisected(nodes[0]), bisected(nodes[1])});
    const double graded_error = std::abs(current(nodes) / finer - 1);
    check_below(graded_error, 0.01, "the error on the first mesh");
    const double equal = current({uniform_nodes(0, 0.6, 48), uniform_nodes(0, 0.2, 16)});
    check_below(2 * graded_error, std::abs(equal / finer - 1), "the gain over equal cells");
    passed("accuracy");
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  test_keys();
  test_chosen_counts();
  test_accuracy();
}
