#pragma once

#include "../tests.h"

#include <boltzsweep/driver/device_solver.h>

inline boltzsweep::Function of_place(const std::function<double(double x, double y)> &value)
{
  return boltzsweep::Function::in_plane([value](const boltzsweep::PhasePoint &at)
                                        { return value(at.x, at.y); },
                                        boltzsweep::Function::Time::independent);
}

inline boltzsweep::DeviceDefinition transistor()
{
  using namespace boltzsweep;
  DeviceDefinition device;
  device.length = 0.12;
  device.height = 0.02;
  device.doping =
      of_place([](const double x, double) { return x < 0.03 || x > 0.09 ? 1e18 : 1e16; });
  device.mobility = 300.;
  device.oxide.top_thickness = 0.003;
  device.contacts = {{"source", ContactType::ohmic, Side::left},
                     {"drain", ContactType::ohmic, Side::right},
                     {"gate", ContactType::gate, Side::top, 0.03, 0.09, 0.3}};
  return device;
}

inline void solve_at(boltzsweep::DeviceSolver &solver,
                     const boltzsweep::DeviceSolver::Biases &biases)
{
  check(solver.solve(biases) == boltzsweep::Status::converged, "it converges");
}

// The integral of f over the velocities is the density in each cell.
inline void check_distribution(const boltzsweep::DeviceSolver &solver)
{
  const boltzsweep::PhaseSpaceMeans f = solver.distribution();
  const boltzsweep::Vector &v = f.v_nodes,
                           across = f.y_nodes.empty() ? boltzsweep::Vector{0, 1} : v;
  for (const boltzsweep::Record &row : solver.profiles())
  {
    const double x = boltzsweep::number_of(row, "x"), y = boltzsweep::number_of(row, "y");
    double density = 0, flow = 0;
    for (std::size_t j = 1; j < across.size(); ++j)
      for (std::size_t i = 1; i < v.size(); ++i)
      {
        const double vx = 0.5 * (v[i - 1] + v[i]), vy = 0.5 * (across[j - 1] + across[j]);
        const double electrons =
            f.at({x, y, vx, vy}) * (v[i] - v[i - 1]) * (across[j] - across[j - 1]);
        density += electrons;
        flow += vx * electrons;
      }
    check_close(density, boltzsweep::number_of(row, "density"), 1e-3, "f holds the density");
    check(flow > 0, "the electrons flow to the positive contact on the right");
  }
}
