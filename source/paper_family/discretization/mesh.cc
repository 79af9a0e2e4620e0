#include <boltzsweep/discretization/mesh.h>

#include "meshing/nodes.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/base/numbers.h>

#include <utility>

namespace boltzsweep
{
  Mesh::Mesh(Vector x_nodes, const double v_max, const unsigned int n_v, const Element element)
      : x_nodes(std::move(x_nodes)),
        largest_speed(v_max),
        n_velocities(n_v),
        cell_height(2 * v_max / n_v),
        cell_element(element)
  {
    if (nodes().size() < 2)
      throw InputError("Mesh/X cells", "at least one cell is needed");
    for (unsigned int i = 0; i < n_x(); ++i)
      if (!(width(i) > 0 && std::isfinite(width(i))))
        throw InputError("Mesh/X cells",
                         "the cell at x = " + short_text(nodes()[i]) + " has no positive width");
    if (!(v_max > 0))
      throw InputError("Mesh/V max", "must be positive");
    if (n_v == 0 || n_v % 2 != 0)
      throw InputError("Mesh/V cells", "must be even and positive, so that v = 0 is a mesh line");
  }

  Mesh Mesh::uniform(const double x_min, const double x_max, const unsigned int n_x,
                     const double v_max, const unsigned int n_v, const Element element)
  {
    if (!(x_max > x_min))
      throw InputError("Mesh/X max", "must be greater than X min, " + short_text(x_min));
    return {uniform_nodes(x_min, x_max, n_x), v_max, n_v, element};
  }

  double Mesh::integral(const Profile &profile) const
  {
    double sum = 0;
    for (unsigned int i = 0; i < n_x(); ++i)
      sum += width(i) * profile[i].mean;
    return sum;
  }
}
