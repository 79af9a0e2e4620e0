#pragma once

namespace boltzsweep
{
  /// The kind of polynomial that f is within a cell. The cell's coordinates are ξ along x and η
  /// along v, and both run from -1 to 1.
  enum class Element
  {
    Q1, ///< Bilinear functions, spanned by 1, ξ, η and ξη.
    P1  ///< Linear functions, spanned by 1, ξ and η. The paper uses these.
  };
}
