#pragma once

namespace boltzsweep::general
{
  // Along the force, f is linear in each momentum cell, and is stored at its two Gauss points.
  // These factors give its value at the end of the cell from the nearer and from the farther point.
  constexpr double near_share = 1.3660254037844386; // (1 + √3)/2
  constexpr double far_share = 1 - near_share;
}
