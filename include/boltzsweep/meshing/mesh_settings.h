#pragma once

#include <boltzsweep/base/linear.h>
#include <boltzsweep/input/expression.h>
#include <boltzsweep/meshing/element.h>

#include <array>
#include <optional>

namespace boltzsweep
{
  class Mesh;
  class Parameters;

  /// The section `Mesh` of a parameter file; declare() documents the members.
  class MeshSettings
  {
  public:
    /// The lower and the upper end of each axis of a plane.
    using Ends = std::array<std::array<double, 2>, 2>;

    /// Bind the members to the keys of scaled units.
    void declare(Parameters &parameters);

    /// Bind the members to the keys of physical units, where the program chooses what is empty.
    void declare_for_device(Parameters &parameters);

    /// The paper's mesh in scaled units. Throws an InputError if a run on it cannot fit in memory.
    Mesh mesh() const;

    /// The nodes that `X nodes` lists, or else `count` cells from `first` to `last`, graded by
    /// `Relative width`.
    Vector given_nodes(double first, double last, unsigned int count) const;

    /// The ends of a plane in scaled units. Throws an InputError if the keys describe no mesh.
    Ends plane_ends() const;

    /// The nodes along `axis` of a plane: those that the keys list, which must meet its `ends`, or
    /// else `count` cells. Each row or column of cells is graded by its least `Relative width`.
    Vector given_nodes(unsigned int axis, const Ends &ends, unsigned int count) const;

    /// Whether the keys leave the numbers of cells no choice.
    bool is_fixed() const
    {
      return (n_x || !x_nodes.empty()) && n_v && (!is_plane || n_y || !y_nodes.empty());
    }

    double x_min = 0;                      ///< `X min`.
    double x_max = 0.6;                    ///< `X max`.
    std::optional<double> v_max = 2;       ///< `V max`.
    std::optional<unsigned int> n_x = 200; ///< `X cells`.
    std::optional<unsigned int> n_v = 200; ///< `V cells`.
    Element element = Element::Q1;         ///< `Element`.
    Expression relative_width{{"x"}, ""};  ///< `Relative width`.
    Vector x_nodes;                        ///< `X nodes`.
    double tolerance = 1e-3;               ///< `Tolerance`.
    std::optional<double> current_floor;   ///< `Current floor`.

    bool is_plane = false; ///< Whether the keys that are declared are those of two dimensions.
    double y_min = 0;      ///< `Y min`.
    double y_max = 1;      ///< `Y max`.
    std::optional<unsigned int> n_y; ///< `Y cells`.
    Vector y_nodes;                  ///< `Y nodes`.

  private:
    void declare_shape(Parameters &parameters, const std::string &default_widths);
  };

  /// Throw an InputError if a run on `n_x` × `n_v` cells cannot fit in memory. It takes four
  /// copies of f, and `more_bytes` for each cell.
  void check_memory(double n_x, double n_v, double more_bytes = 0);

  /// The bytes that such a run takes.
  double memory_needed(double n_x, double n_v, double more_bytes = 0);
}
