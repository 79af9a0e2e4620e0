#pragma once

#include "meshing/cell_widths.h"

namespace boltzsweep
{
  // A place on an axis, and the width of the cells that it needs.
  struct Feature
  {
    double place, width;
  };

  // An axis that is cut at ascending `breaks`, which include its ends and stay nodes. Each stretch
  // between them is graded smoothly toward the features.
  class Stretches
  {
  public:
    // `growth` and `least_cells` are those of CellWidths. If the breaks are symmetric, the features
    // may be mirrored, and the nodes are then symmetric where their count allows it.
    Stretches(const Vector &breaks, std::vector<Feature> features, bool is_mirrored, double growth,
              double least_cells);

    std::size_t size() const { return wanted.size(); }

    // The cells that the features ask for, with at least `least` in each stretch.
    double count(unsigned int least) const;

    // The nodes of `count` cells, with a multiple of `group` in each stretch. There are more cells
    // if a stretch would otherwise have none.
    Vector nodes(unsigned int count, unsigned int group);

  private:
    std::vector<unsigned int> share_out(unsigned int n_groups) const;

    Vector breaks;
    bool is_mirrored;
    CellWidths widths;
    Vector wanted; // the cells of each stretch
  };
}
