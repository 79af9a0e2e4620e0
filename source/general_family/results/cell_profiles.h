#pragma once

#include "general_family/discretization/problem.h"

#include <boltzsweep/output/record.h>

// The averages over each cell that users read, in their units and in either dimension.
namespace boltzsweep::general
{
  // Integrals over the momenta of a cell's f, in thermal units.
  template <int dim>
  struct Moments
  {
    // Add a quadrant's f, whose values lie `stride` apart.
    void add(const MomentumSpace<dim> &momenta, unsigned int quadrant, const double *f,
             std::size_t stride);

    Moments &operator+=(const Moments &other);

    double density = 0, energy = 0;
    double pressure = 0; // momentum times velocity, in the mean over the axes
    std::array<double, dim> velocity = {}, momentum = {};
    double density_of_magnitude = 0, energy_of_magnitude = 0; // with |f| in the place of f
  };

  // Named quantities, each with a value for every cell.
  using CellColumns = std::vector<std::pair<std::string, Vector>>;

  // The columns of `profiles.csv` for this process's cells, whose f has these `moments`.
  template <int dim>
  CellColumns profile_columns(const Problem<dim> &problem, const State &state,
                              const std::vector<Moments<dim>> &moments);

  // A row for each cell of all processes, along the first axis first.
  template <int dim>
  std::vector<Record> gather_rows(const SpaceMesh<dim> &space, const CellColumns &columns);

  // The ends of the momentum cells along an axis, from the most negative one. They are divided by
  // the effective mass, so a device's are in µm/ps.
  template <int dim>
  Vector phase_space_nodes(const Problem<dim> &problem);
}
