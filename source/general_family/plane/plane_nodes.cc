#include "general_family/plane/plane_nodes.h"

#include "general_family/plane/plane_features.h"
#include "general_family/plane/plane_symmetry.h"

#include <boltzsweep/discretization/grading.h>

#include <deal.II/base/exceptions.h>

#include <numeric>
#include <set>

namespace boltzsweep::general
{
  namespace
  {
    // The error estimate merges pairs of cells twice.
    constexpr unsigned int group = 4;

    std::optional<unsigned int> given_count(const Setup &setup, const unsigned int axis)
    {
      return axis == 0 ? setup.mesh.n_x : setup.mesh.n_y;
    }

    Vector chosen_nodes(Stretches stretches, const unsigned int axis, const double fineness)
    {
      // The sweep works on eight rows at a time.
      const unsigned int multiple = axis == 0 ? group : 8;
      constexpr double rounding_down = 0.3;
      const double least = std::ceil(double(group * stretches.size()) / multiple);
      const double wanted = std::ceil(stretches.count(fineness, group) / multiple - rounding_down);
      return stretches.nodes(multiple * unsigned(std::max(least, wanted)), group);
    }

    // Groups are kept only where they leave room for the grading.
    Vector counted_nodes(Stretches stretches, const unsigned int count)
    {
      unsigned int size = group;
      while (size > 1 && (count % size != 0 || count < 2 * size * stretches.size()))
        size /= 2;
      return stretches.nodes(count, size);
    }

    // Nodes that are graded as the finer `pattern` is. They are chosen in a coordinate in which its
    // cells are equal.
    Vector nodes_like(const Vector &pattern, const Vector &breaks, const unsigned int axis,
                      const double fineness)
    {
      Vector numbers(pattern.size());
      std::iota(numbers.begin(), numbers.end(), 0.);
      const auto mapped = [](Vector places, const Vector &from, const Vector &to)
      {
        for (double &place : places)
        {
          const std::size_t k = interval_of(from, place);
          place = to[k] + (to[k + 1] - to[k]) * (place - from[k]) / (from[k + 1] - from[k]);
        }
        return places;
      };
      constexpr std::array<double, 2> usual_counts = {48, 16};
      const Stretches equal(mapped(breaks, pattern, numbers), {}, /*is_mirrored=*/false,
                            /*growth=*/0, usual_counts[axis]);
      Vector nodes = mapped(chosen_nodes(equal, axis, fineness), numbers, pattern);
      nodes.back() = breaks.back();
      return with_faces(nodes, breaks); // removes the mapping's round-off
    }

    // The nodes along an axis, unless the keys leave their grading to the program.
    std::optional<Vector> keyed_nodes(const Setup &setup, const unsigned int axis,
                                      const double fineness)
    {
      const MeshSettings &keys = setup.mesh;
      const Setup::Plane &plane = *setup.plane;
      const bool is_listed = !(axis == 0 ? keys.x_nodes : keys.y_nodes).empty();
      if (!is_listed && keys.relative_width.empty() && setup.is_device)
        return std::nullopt;
      if (const std::optional<unsigned int> count = given_count(setup, axis); is_listed || count)
        return with_faces(keys.given_nodes(axis, plane.ends, count.value_or(1)), plane.faces[axis]);
      constexpr unsigned int n_samples = 512;
      return nodes_like(keys.given_nodes(axis, plane.ends, n_samples), plane.breaks(axis), axis,
                        fineness);
    }
  }

  std::array<Vector, 2> plane_nodes(const Setup &setup, const double fineness,
                                    VelocityCurves &curves)
  {
    Assert(setup.plane && fineness > 0, dealii::ExcInternalError());
    const std::array keyed = {keyed_nodes(setup, 0, fineness), keyed_nodes(setup, 1, fineness)};
    if (keyed[0] && keyed[1])
      return {*keyed[0], *keyed[1]};

    // A symmetric device gets a symmetric mesh, so that reversing the bias exactly reverses the
    // current.
    const std::array is_mirrored = {is_symmetric(setup, 0), is_symmetric(setup, 1)};
    Features features = data_features(setup);
    const auto stretches = [&](const unsigned int axis)
    {
      constexpr double growth = 0.55;
      constexpr std::array<double, 2> least_cells = {12, 11};
      return Stretches(setup.plane->breaks(axis), features[axis], is_mirrored[axis], growth,
                       least_cells[axis]);
    };

    constexpr double trial_fineness = 0.7;
    const PlaneDriftDiffusion trial(setup,
                                    {chosen_nodes(stretches(0), 0, trial_fineness),
                                     chosen_nodes(stretches(1), 1, trial_fineness)},
                                    curves, VelocityCurves::Accuracy::for_guess);
    Assert(!setup.biases.empty(), dealii::ExcInternalError());
    for (const double bias : std::set{setup.biases.front(), setup.biases.back()})
      if (const auto solution = trial.steady_state(bias))
        add_solution_features(trial, *solution, features);

    std::array<Vector, 2> nodes;
    for (const unsigned int axis : {0, 1})
      if (keyed[axis])
        nodes[axis] = *keyed[axis];
      else if (const std::optional<unsigned int> count = given_count(setup, axis))
        nodes[axis] = counted_nodes(stretches(axis), *count);
      else
        nodes[axis] = chosen_nodes(stretches(axis), axis, fineness);
    return nodes;
  }
}
