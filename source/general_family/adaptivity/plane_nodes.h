#pragma once

#include "calculation/setup.h"
#include "meshing/stretches.h"

// The lines of a plane's mesh along one axis, as far as the keys leave them to the program.
namespace boltzsweep::general
{
  using PlaneNodes = std::array<Vector, 2>;

  inline std::size_t n_vertices(const PlaneNodes &nodes)
  {
    return nodes[0].size() * nodes[1].size();
  }

  // Whether the program chooses the number of cells.
  bool has_open_count(const Setup &setup, unsigned int axis);

  // The nodes, unless the keys leave their grading to the program.
  std::optional<Vector> keyed_nodes(const Setup &setup, unsigned int axis);

  // Nodes that are graded toward the features, and mirrored if asked. Without a `count`, there are
  // as many as the features need.
  Vector graded_nodes(const Setup &setup, unsigned int axis, std::vector<Feature> features,
                      bool is_mirrored, std::optional<unsigned int> count = std::nullopt);

  // The same grading with at least `factor` times the cells.
  Vector refined_nodes(const Setup &setup, unsigned int axis, const Vector &nodes, double factor);
}
