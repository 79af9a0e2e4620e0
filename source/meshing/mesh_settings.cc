#include <boltzsweep/meshing/mesh_settings.h>

#include "input/plane_formulas.h"
#include "meshing/memory_limit.h"
#include "meshing/mesh_checks.h"

#include <boltzsweep/base/memory.h>
#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/parameters.h>
#include <boltzsweep/meshing/grading.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    std::string axis_key(const unsigned int axis, const std::string &name)
    {
      return (axis == 0 ? "Mesh/X " : "Mesh/Y ") + name;
    }

    Vector listed_nodes(Vector nodes, const unsigned int axis)
    {
      nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end()); // where two ranges meet
      if (nodes.size() < 2 || !std::is_sorted(nodes.begin(), nodes.end()))
        throw InputError(axis_key(axis, "nodes"), "at least two are needed, and they must ascend");
      return nodes;
    }

    // A function of the position along `axis`: the least of `width` on the line across it.
    Function least_across(const Function &width, const unsigned int axis,
                          const std::array<double, 2> &across)
    {
      constexpr unsigned int n_pieces = 64;
      return {[=](const double along, double, double)
              {
                double least = std::numeric_limits<double>::infinity();
                for (unsigned int k = 0; k <= n_pieces; ++k)
                {
                  const double other = across[0] + (across[1] - across[0]) * k / n_pieces;
                  least = std::min(least,
                                   axis == 0 ? width.at({along, other}) : width.at({other, along}));
                }
                return least;
              },
              Function::Time::independent};
    }
  }

  void MeshSettings::declare(Parameters &parameters)
  {
    if (is_plane)
    {
      constexpr unsigned int default_cells = 16;
      n_x = 2 * default_cells;
      n_y = n_v = default_cells;
    }
    parameters.add("Mesh/X min", x_min, "The left end.");
    parameters.add("Mesh/X max", x_max, "The right end.");
    parameters.add("Mesh/V max", v_max, "The largest speed; faster electrons are lost.",
                   Range::positive());
    parameters.add("Mesh/X cells", n_x, "The number of cells along x.", {1, 1e6});
    if (is_plane)
    {
      parameters.add("Mesh/Y min", y_min, "The bottom side.");
      parameters.add("Mesh/Y max", y_max, "The top side.");
      parameters.add("Mesh/Y cells", n_y, "The number of cells along y.", {1, 1e6});
    }
    parameters.add("Mesh/V cells", n_v,
                   is_plane ? "The number of cells along each of vx and vy; even."
                            : "The number of cells along v; even.",
                   {2, 1e6});
    declare_shape(parameters, "equal widths");
    parameters.mark("Mesh/", KeyRole::fixed_on_resume);
  }

  void MeshSettings::declare_for_device(Parameters &parameters)
  {
    v_max.reset();
    n_x = n_v = std::nullopt;
    if (is_plane)
      tolerance = 0.01;
    parameters.add("Mesh/V max", v_max,
                   "The largest speed, in cm/s; faster electrons are lost. Empty: from the "
                   "temperature and the bias.",
                   {1e4, 1e12});
    parameters.add("Mesh/X cells", n_x,
                   "The number of cells along x. Empty: as many as Tolerance needs.", {2, 1e6});
    if (is_plane)
      parameters.add(
          "Mesh/Y cells", n_y,
          "The number of cells along y, without the oxides. Empty: as many as Tolerance needs.",
          {1, 1e6});
    parameters.add(
        "Mesh/V cells", n_v,
        is_plane ? "The number of cells along each of vx and vy. Empty: as many as Tolerance needs."
                 : "The number of cells along v; even. With phonons or real contacts it is a "
                   "multiple of 4 and at least 12. Empty: as many as Tolerance needs.",
        {4, 1e6});
    declare_shape(parameters, "the program grades the mesh. Abrupt junctions get faces either way");
    parameters.add(
        "Mesh/Tolerance", tolerance,
        "The bound on the estimated relative discretisation error of steady currents. " +
            std::string(
                is_plane ? "It is relative to the largest terminal current."
                         : "With phonons or a contact that is not thermal, the default is 0.01."),
        {1e-6, 0.5});
    parameters.add("Mesh/Current floor", current_floor,
                   std::string(is_plane ? "In A/cm." : "In A/cm².") +
                       " The error of a smaller current is taken relative to this. Empty: a "
                       "tenth of the current that a bias of kT/q drives, or all of it at no bias.",
                   Range::positive());
    parameters.mark("Mesh/", KeyRole::fixed_on_resume);
  }

  void MeshSettings::declare_shape(Parameters &parameters, const std::string &default_widths)
  {
    parameters.add_choice("Mesh/Element", element, {"Q1", "P1"},
                          "Bilinear or linear functions in each cell. The paper uses P1.");
    if (is_plane)
      extend_to_plane(relative_width);
    parameters.add(
        "Mesh/Relative width", relative_width,
        (is_plane
             ? "Grades the mesh: the width of each column and each row of cells is in proportion "
               "to the least value of this in it. Empty: "
             : "Grades the mesh: the widths of the x cells are in proportion to this. Empty: ") +
            default_widths + ".");
    parameters.add(
        "Mesh/X nodes", x_nodes,
        "All faces along x, from end to end. They take the place of the other keys for x.");
    if (is_plane)
      parameters.add("Mesh/Y nodes", y_nodes,
                     "All faces along y, without those in the oxides. They take the place of the "
                     "other keys for y.");
  }

  Vector MeshSettings::given_nodes(const double first, const double last,
                                   const unsigned int count) const
  {
    if (x_nodes.empty())
    {
      const Vector uniform = equal_cells(first, last, count);
      return relative_width.empty()
                 ? uniform
                 : graded(uniform,
                          checked_function("Mesh/Relative width", relative_width, Sign::positive));
    }
    return listed_nodes(x_nodes, 0);
  }

  MeshSettings::Ends MeshSettings::plane_ends() const
  {
    needed(v_max, "Mesh/V max");
    needed(n_v, "Mesh/V cells");
    Ends ends = {{{x_min, x_max}, {y_min, y_max}}};
    for (const unsigned int axis : {0, 1})
      if (const Vector &list = axis == 0 ? x_nodes : y_nodes; !list.empty())
        ends[axis] = {listed_nodes(list, axis).front(), list.back()};
      else if (ends[axis][0] < ends[axis][1])
        needed(axis == 0 ? n_x : n_y, axis_key(axis, "cells"));
      else
        throw InputError(axis_key(axis, "max"), "must lie above " + axis_key(axis, "min"));
    return ends;
  }

  Vector MeshSettings::given_nodes(const unsigned int axis, const Ends &ends,
                                   const unsigned int count) const
  {
    const auto [first, last] = ends[axis];
    const Vector &list = axis == 0 ? x_nodes : y_nodes;
    if (list.empty())
    {
      Vector uniform = equal_cells(first, last, count);
      if (!relative_width.uses(axis == 0 ? "x" : "y"))
        return uniform;
      const Function width =
          checked_function("Mesh/Relative width", relative_width, Sign::positive);
      return graded(uniform, least_across(width, axis, ends[1 - axis]));
    }
    Vector nodes = listed_nodes(list, axis);
    const double round_off = 1e-9 * (last - first);
    if (std::abs(nodes.front() - first) > round_off || std::abs(nodes.back() - last) > round_off)
      throw InputError(axis_key(axis, "nodes"),
                       "they must run from " + short_text(first, 6) + " to " + short_text(last, 6));
    nodes.front() = first;
    nodes.back() = last;
    return nodes;
  }

  // Each half column is padded to eight cells, and has its share of the solver's arrays.
  double memory_needed(const double n_x, const double n_v, const double more_bytes)
  {
    constexpr double of_program = 2e8;
    constexpr double of_column = 6e3;
    constexpr double of_cell = 4 * 4 * sizeof(double); // four copies of four coefficients
    constexpr double padding = 16;
    return of_program + n_x * (of_cell * (n_v + padding) + more_bytes * n_v + of_column);
  }

  void check_memory(const double n_x, const double n_v, const double more_bytes)
  {
    require_memory(memory_needed(n_x, n_v, more_bytes), usable_memory(),
                   {{"X cells", n_x, 200}, {"V cells", n_v, 200}});
  }
}
