// States a double-gate MOSFET in C++, steps its gate, and reads the results from memory.

#include <boltzsweep/base/runtime.h>
#include <boltzsweep/driver/device_solver.h>

#include <cmath>
#include <iostream>

using namespace boltzsweep;

DeviceDefinition double_gate_mosfet()
{
  DeviceDefinition device;
  device.length = 0.07; // µm
  device.height = 0.01;
  device.doping = Function::in_plane([](const PhasePoint &at)
                                     { return std::abs(at.x - 0.035) < 0.015 ? 1e15 : 1e19; },
                                     Function::Time::independent);
  device.scattering = ScatteringModel::phonons;
  device.oxide.top_thickness = device.oxide.bottom_thickness = 0.001;
  device.contacts = {
      {"source", ContactType::ohmic, Side::left},
      {"drain", ContactType::ohmic, Side::right},
      {"gate", ContactType::gate, Side::top, /*from=*/0.02, /*to=*/0.05, /*barrier=*/0.4},
      {"gate", ContactType::gate, Side::bottom, /*from=*/0.02, /*to=*/0.05, /*barrier=*/0.4}};
  return device;
}

int main(int argc, char **argv)
try
{
  const Runtime runtime(argc, argv);
  DeviceSolver solver(double_gate_mosfet());
  for (const double gate : {0.5, 0.55, 0.6})
  {
    if (solver.solve({{"gate", gate}, {"drain", 0.5}}) != Status::converged)
      return 1;
    std::cout << "Gate at " << gate << " V: " << solver.current("drain") << " A/cm, "
              << solver.charge("gate") << " C/cm, with an error of "
              << 100 * number_of(solver.summary(), "current_error") << "%\n";
  }

  double hottest = 0;
  for (const Record &cell : solver.profiles())
    hottest = std::max(hottest, number_of(cell, "mean_energy"));
  std::cout << "The highest mean energy is " << hottest << " eV.\n";

  const PhaseSpaceMeans f = solver.distribution();
  const double x = 0.05, y = 0.005, speed = 0.4; // the speed is in 10⁸ cm/s
  std::cout << "At the channel's end, f is " << f.at({x, y, speed, 0}) << " toward the drain and "
            << f.at({x, y, -speed, 0}) << " toward the source.\n";
}
catch (const InputError &error)
{
  std::cerr << error.what() << '\n';
  return 2;
}
