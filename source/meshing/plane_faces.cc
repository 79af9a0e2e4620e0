#include "meshing/plane_faces.h"

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/text.h>
#include <boltzsweep/meshing/grading.h>

#include <algorithm>
#include <set>

namespace boltzsweep
{
  namespace
  {
    constexpr unsigned int n_lines = 23; // a prime, so that few lines run along a junction
    constexpr unsigned int n_pieces_of_line = 1000;
    constexpr std::size_t most_lines_between_faces = 64;

    void add_face(const double face, const double extent, Vector &faces)
    {
      const double gap = same_position * extent;
      const auto next = std::lower_bound(faces.begin(), faces.end(), face - gap);
      if (face > gap && face < extent - gap && (next == faces.end() || *next > face + gap))
        faces.insert(next, face);
    }

    Function on_line(const Function &datum, const unsigned int axis, const double across)
    {
      return {[&datum, axis, across](const double along, double, double)
              { return datum.at(point_on(axis, along, across)); },
              Function::Time::independent};
    }

    // Whether a line close by has its jump at the same place.
    bool is_straight(const Function &datum, const unsigned int axis, const double jump,
                     const double across, const std::array<double, 2> &extents)
    {
      const double round_off = 1e-13 * extents[axis];
      const double stretch = 1e-4 * extents[1 - axis];
      const Vector around = {std::max(jump - round_off, 0.),
                             std::min(jump + round_off, extents[axis])};
      for (const double other : {across - stretch, across + stretch})
        if (other > 0 && other < extents[1 - axis] &&
            !find_jumps(on_line(datum, axis, other), around).empty())
          return true;
      return false;
    }

    void scan_line(const Function &datum, const unsigned int axis, const double across,
                   const std::array<double, 2> &extents, Vector &faces)
    {
      const Vector samples = positions_between(faces, extents[axis], n_pieces_of_line);
      // The rounding puts the face of x > 0.5 at 0.5, and not at the next number.
      for (const double jump : find_jumps(on_line(datum, axis, across), samples))
        if (is_straight(datum, axis, jump, across, extents))
          add_face(parse_number(short_text(jump, 14)).value_or(jump), extents[axis], faces);
    }
  }

  std::array<Vector, 2> find_faces(const std::vector<Function> &data,
                                   const std::array<double, 2> &extents,
                                   const std::array<Vector, 2> &known)
  {
    std::array<Vector, 2> faces;
    for (const unsigned int axis : {0, 1})
      for (const double face : known[axis])
        add_face(face, extents[axis], faces[axis]);

    // Each pass runs lines through the layers that the last one has found, however thin they are.
    std::array<std::set<double>, 2> scanned;
    for (const unsigned int axis : {0, 1, 0, 1})
    {
      const Vector &layers = faces[1 - axis];
      for (const double across :
           positions_between(layers.size() < most_lines_between_faces ? layers : Vector(),
                             extents[1 - axis], n_lines))
        if (scanned[axis].insert(across).second)
          for (const Function &datum : data)
            scan_line(datum, axis, across, extents, faces[axis]);
    }
    return faces;
  }

  Vector positions_between(const Vector &faces, const double extent, const unsigned int n_pieces)
  {
    Vector positions;
    for (unsigned int k = 0; k <= n_pieces; ++k)
      positions.push_back(extent * (double(k) / n_pieces));
    for (std::size_t k = 0; k <= faces.size(); ++k)
      positions.push_back(0.5 *
                          ((k > 0 ? faces[k - 1] : 0) + (k < faces.size() ? faces[k] : extent)));
    std::inplace_merge(positions.begin(), positions.begin() + n_pieces + 1, positions.end());
    return positions;
  }
}
