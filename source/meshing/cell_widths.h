#pragma once

#include "meshing/nodes.h"

#include <optional>

namespace boltzsweep
{

  // The widest cells allowed along an axis, as a piecewise linear function of the position.
  class CellWidths
  {
  public:
    // The widths are kept at the ascending `positions`, and grow by at most `growth` times the
    // distance. An axis without limits gets `least_cells`.
    CellWidths(Vector positions, double growth, double least_cells);

    void limit(double x, double width);

    // Without a count, as many cells as the widths ask for.
    Vector nodes(std::optional<unsigned int> count);

    // The number of cells that the widths ask for between two places.
    double cells_between(double first, double last);

    // The nodes of `count` cells between two places.
    Vector nodes_between(double first, double last, unsigned int count);

  private:
    double length() const { return positions.back() - positions.front(); }
    double at(double x) const;
    void limit_growth();

    Vector positions;
    double growth;
    Vector widths;
  };
}
