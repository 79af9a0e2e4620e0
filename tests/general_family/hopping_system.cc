// The elimination for the holes' balance, against exact solutions.

#include "linear_algebra/hopping_system.h"
#include "../tests.h"

#include <random>

using namespace boltzsweep;

int main()
{
  // With detailed balance, the numbers are Boltzmann's, however little of a well reaches the
  // outside.
  constexpr unsigned int n_columns = 7, size = 5 * n_columns;
  std::mt19937 generator(1);
  Vector energies(size);
  for (double &energy : energies)
    energy = std::uniform_real_distribution<double>(0, 80)(generator);
  std::vector<HoppingSystem::Edge> edges;
  std::vector<unsigned int> by_columns;
  for (unsigned int node = 0; node < size; ++node)
  {
    by_columns.push_back(node % n_columns * (size / n_columns) + node / n_columns);
    for (const unsigned int next : {node + 1, node + n_columns})
      if (next < size && (next % n_columns > 0 || next > node + 1))
        edges.push_back({node, next});
  }
  HoppingSystem system(by_columns, edges);
  system.set_zero();
  for (const auto &[a, b] : edges)
    for (const auto &[from, to] : {std::pair{a, b}, {b, a}})
      system.add_hop(from, to, std::exp(std::min(energies[from] - energies[to], 0.)));
  Vector sinks(size), sources(size);
  sinks[3] = 1e-20;
  sources[3] = sinks[3] * std::exp(-energies[3]);
  const Vector numbers = system.solve(sinks, sources);
  double error = 0;
  for (unsigned int node = 0; node < size; ++node)
    error = std::max(error, std::abs(numbers[node] * std::exp(energies[node]) - 1));
  check_below(error, 1e-12, "the relative error of any number");
  passed("a deep well");
}
