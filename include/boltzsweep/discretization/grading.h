#pragma once

#include <boltzsweep/base/linear.h>
#include <boltzsweep/model/function.h>

namespace boltzsweep
{
  /// As many nodes as `nodes`, between the same ends, with cells in proportion to `width`(x).
  Vector graded(Vector nodes, const Function &width);

  /// `nodes` with a node on each of the ascending `faces`: the nearest is moved, or one is added.
  Vector with_faces(Vector nodes, const Vector &faces);

  /// `nodes` with each cell cut in two.
  Vector bisected(const Vector &nodes);

  /// `nodes` with pairs of cells merged, but not across the ascending `faces`.
  Vector thinned(const Vector &nodes, const Vector &faces);

  /// The places between neighbouring `samples` where a function of x jumps by more than 1%.
  Vector find_jumps(const Function &function, const Vector &samples);
}
