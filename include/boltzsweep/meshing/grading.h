#pragma once

#include <boltzsweep/base/linear.h>
#include <boltzsweep/model/function.h>

namespace boltzsweep
{
  /// Grade a mesh: return as many nodes as `nodes` has, between the same ends, but with cells whose
  /// widths are in proportion to the function `width` of x.
  Vector graded(Vector nodes, const Function &width);

  /// Return `nodes` with a node on each of the ascending positions `faces`. Either the nearest node
  /// is moved there, or a new one is added.
  Vector with_faces(Vector nodes, const Vector &faces);

  /// Return `nodes` with each cell cut in two.
  Vector bisected(const Vector &nodes);

  /// Return `nodes` with pairs of cells merged. The ascending positions `faces` stay nodes.
  Vector thinned(const Vector &nodes, const Vector &faces);

  /// The places between neighbouring `samples` where a function of x jumps by more than 1%.
  Vector find_jumps(const Function &function, const Vector &samples);
}
