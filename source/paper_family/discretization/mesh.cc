#include <boltzsweep/paper_family/mesh.h>

#include "meshing/mesh_checks.h"

#include <boltzsweep/base/exceptions.h>
#include <boltzsweep/meshing/mesh_settings.h>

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
    check_widths(nodes());
    if (!(v_max > 0))
      throw InputError("Mesh/V max", "must be positive");
    if (n_v == 0 || n_v % 2 != 0)
      throw InputError("Mesh/V cells", "must be even and positive, so that v = 0 is a mesh line");
  }

  Mesh Mesh::uniform(const double x_min, const double x_max, const unsigned int n_x,
                     const double v_max, const unsigned int n_v, const Element element)
  {
    return {equal_cells(x_min, x_max, n_x), v_max, n_v, element};
  }

  Mesh MeshSettings::mesh() const
  {
    const Vector nodes = given_nodes(x_min, x_max, needed(n_x, "Mesh/X cells"));
    check_memory(double(nodes.size()), needed(n_v, "Mesh/V cells"));
    return {nodes, needed(v_max, "Mesh/V max"), *n_v, element};
  }

  double Mesh::integral(const Profile &profile) const
  {
    double sum = 0;
    for (unsigned int i = 0; i < n_x(); ++i)
      sum += width(i) * profile[i].mean;
    return sum;
  }
}
