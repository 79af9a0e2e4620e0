// A program that uses the library can read the general family's answer, and tabulate any terminals.

#include "../tests.h"

#include <boltzsweep/base/files.h>
#include <boltzsweep/base/runtime.h>
#include <boltzsweep/driver/simulation.h>
#include <boltzsweep/output/iv_curve.h>

using namespace boltzsweep;

namespace
{
  void test_profiles()
  {
    std::vector<Assignment> assignments;
    for (const char *key : {"Units = physical", "Contact 1/Type = ohmic", "Contact 2/Type = ohmic",
                            "Device/Bias = 0.01", "Mesh/X cells = 10", "Mesh/V cells = 16",
                            "Output/Directory = .", "Output/Write VTU = false"})
      assignments.push_back(parse_assignment(key, "test"));
    const Configuration configuration(assignments);
    Log log(Log::Level::nothing);
    Simulation simulation(configuration, log);
    check(simulation.run() == Status::converged, "the run converges");
    const Vector density = numbers_in(simulation.profiles(), "density");
    check(density.size() == 10, "a row for each cell");
    check_close(density[5], 1e16, 0.01, "the density");
    passed("profiles");
  }

  void test_curve()
  {
    IvCurve curve({"gate", "source", "drain"}, 0);
    curve.add(0, {1, 2, -3}, {{"sweeps", 7.}});
    curve.add(2, {5, 3, -8}, {{"sweeps", 9.}});
    curve.write("iv.csv");
    check(contents_of("iv.csv") ==
              "bias,current_gate,current_source,current_drain,conductance,sweeps\n"
              "0,1,2,-3,2,7\n2,5,3,-8,2,9\n",
          "the table");
    passed("curve");
  }
}

int main(int argc, char **argv)
{
  const Runtime runtime(argc, argv);
  test_profiles();
  test_curve();
}
