#include "general_family/adaptivity/plane_nodes.h"

#include <boltzsweep/meshing/grading.h>

#include <deal.II/base/exceptions.h>

#include <numeric>

namespace boltzsweep::general
{
  namespace
  {
    // The error estimate merges pairs of cells.
    constexpr unsigned int pair = 2;

    Vector chosen_nodes(Stretches stretches, const unsigned int axis)
    {
      // The sweep takes eight rows at a time, and two threads have two quadrants each.
      const unsigned int multiple = axis == 0 ? pair : 4;
      constexpr double rounding_down = 0.3;
      const double least = std::ceil(double(pair * stretches.size()) / multiple);
      const double wanted = std::ceil(stretches.count(pair) / multiple - rounding_down);
      return stretches.nodes(multiple * unsigned(std::max(least, wanted)), pair);
    }

    // The places as functions of their positions among the nodes, or the other way round.
    Vector mapped(Vector places, const Vector &from, const Vector &to)
    {
      for (double &place : places)
      {
        const std::size_t k = interval_of(from, place);
        place = to[k] + (to[k + 1] - to[k]) * (place - from[k]) / (from[k + 1] - from[k]);
      }
      return places;
    }

    Vector numbers_of(const Vector &nodes)
    {
      Vector numbers(nodes.size());
      std::iota(numbers.begin(), numbers.end(), 0.);
      return numbers;
    }

    // The nodes at those positions among the nodes of `pattern`, with the breaks free of round-off.
    Vector nodes_at(const Vector &positions, const Vector &pattern, const Vector &breaks)
    {
      Vector nodes = mapped(positions, numbers_of(pattern), pattern);
      nodes.back() = breaks.back();
      return with_faces(nodes, breaks);
    }
  }

  bool has_open_count(const Setup &setup, const unsigned int axis)
  {
    const MeshSettings &keys = setup.mesh;
    return axis == 0 ? !keys.n_x && keys.x_nodes.empty() : !keys.n_y && keys.y_nodes.empty();
  }

  std::optional<Vector> keyed_nodes(const Setup &setup, const unsigned int axis)
  {
    const MeshSettings &keys = setup.mesh;
    const Setup::Plane &plane = *setup.plane;
    const bool is_listed = !(axis == 0 ? keys.x_nodes : keys.y_nodes).empty();
    if (!is_listed && keys.relative_width.empty() && setup.is_device)
      return std::nullopt;
    if (const auto count = axis == 0 ? keys.n_x : keys.n_y; is_listed || count)
      return with_faces(keys.given_nodes(axis, plane.ends, count.value_or(1)), plane.faces[axis]);

    // They are chosen in a coordinate in which the cells of a fine pattern are equal.
    constexpr unsigned int n_samples = 512;
    constexpr std::array<double, 2> usual_counts = {48, 16};
    const Vector pattern = keys.given_nodes(axis, plane.ends, n_samples);
    const Stretches equal(mapped(plane.breaks(axis), pattern, numbers_of(pattern)), {},
                          /*is_mirrored=*/false, /*growth=*/0, usual_counts[axis]);
    return nodes_at(chosen_nodes(equal, axis), pattern, plane.breaks(axis));
  }

  Vector graded_nodes(const Setup &setup, const unsigned int axis, std::vector<Feature> features,
                      const bool is_mirrored, const std::optional<unsigned int> count)
  {
    constexpr double growth = 0.55;
    constexpr std::array<double, 2> least_cells = {12, 6};
    Stretches stretches(setup.plane->breaks(axis), std::move(features), is_mirrored, growth,
                        least_cells[axis]);
    if (!count)
      return chosen_nodes(std::move(stretches), axis);

    // Pairs are kept only where they leave room for the grading.
    const bool has_pairs = *count % pair == 0 && *count >= 2 * pair * stretches.size();
    return stretches.nodes(*count, has_pairs ? pair : 1);
  }

  Vector refined_nodes(const Setup &setup, const unsigned int axis, const Vector &nodes,
                       const double factor)
  {
    Assert(factor >= 1, dealii::ExcInternalError());
    if (!setup.mesh.relative_width.empty()) // any other factor would distort it at the breaks
      return bisected(nodes);
    const Vector breaks = setup.plane->breaks(axis);
    const Vector ends = mapped(breaks, nodes, numbers_of(nodes));
    Vector positions = {0};
    for (std::size_t k = 0; k + 1 < ends.size(); ++k)
    {
      const double n_pairs = std::ceil(factor * (ends[k + 1] - ends[k]) / pair - 1e-6);
      const Vector part = uniform_nodes(ends[k], ends[k + 1], pair * unsigned(n_pairs));
      positions.insert(positions.end(), part.begin() + 1, part.end());
    }
    return nodes_at(positions, nodes, breaks);
  }
}
