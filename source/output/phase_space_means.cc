#include <boltzsweep/output/phase_space_means.h>

#include "meshing/nodes.h"

namespace boltzsweep
{
  double PhaseSpaceMeans::at(const PhasePoint &point) const
  {
    const Vector *vy_nodes = y_nodes.empty() ? &y_nodes : &v_nodes;
    std::size_t index = 0;
    for (const auto &[nodes, place] : {std::pair{&y_nodes, point.y},
                                       {&x_nodes, point.x},
                                       {vy_nodes, point.vy},
                                       {&v_nodes, point.vx}})
    {
      if (nodes->empty())
        continue;
      if (!(place >= nodes->front() && place <= nodes->back()))
        return 0;
      index = index * (nodes->size() - 1) + interval_of(*nodes, place);
    }
    return values.at(index);
  }
}
