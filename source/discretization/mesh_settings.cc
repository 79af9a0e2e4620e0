#include <boltzsweep/discretization/mesh_settings.h>

#include <boltzsweep/base/numbers.h>
#include <boltzsweep/input/parameters.h>
#include <boltzsweep/model/function.h>

#include <unistd.h>

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    // Moves the nodes until each cell holds the same integral of 1/width.
    Vector graded(Vector nodes, const Function &width)
    {
      constexpr std::size_t n_pieces = 16;
      for (int pass = 0; pass < 4; ++pass)
      {
        Vector positions = {nodes.front()};
        Vector integrals = {0};
        for (std::size_t i = 0; i + 1 < nodes.size(); ++i)
          for (std::size_t k = 0; k < n_pieces; ++k)
          {
            const double piece = (nodes[i + 1] - nodes[i]) / n_pieces;
            integrals.push_back(integrals.back() +
                                piece / width(positions.back() + piece / 2, 0, 0));
            positions.push_back(positions.back() + piece);
          }
        for (std::size_t i = 1, k = 1; i + 1 < nodes.size(); ++i)
        {
          const double wanted = integrals.back() * double(i) / double(nodes.size() - 1);
          while (integrals[k] < wanted)
            ++k;
          nodes[i] = positions[k] - (positions[k] - positions[k - 1]) * (integrals[k] - wanted) /
                                        (integrals[k] - integrals[k - 1]);
        }
      }
      return nodes;
    }
  }

  void MeshSettings::declare(Parameters &parameters)
  {
    parameters.add("Mesh/X min", x_min, "The left end.");
    parameters.add("Mesh/X max", x_max, "The right end.");
    parameters.add("Mesh/V max", v_max, "The largest speed; faster electrons are lost.",
                   Range::positive());
    parameters.add("Mesh/X cells", n_x, "The number of cells along x.", {1, 1e6});
    parameters.add("Mesh/V cells", n_v, "The number of cells along v; even.", {2, 1e6});
    parameters.add_choice("Mesh/Element", element, {"Q1", "P1"},
                          "Bilinear or linear functions in each cell. The paper uses P1.");
    parameters.add("Mesh/Relative width", relative_width,
                   "Grades the mesh: the widths of the x cells are in proportion to this. Empty: "
                   "equal widths.");
  }

  Mesh MeshSettings::mesh() const
  {
    // Four copies of f, with each half column padded to eight cells.
    const double needed = 4. * 32 * n_x * (n_v + 16.);
    const double memory = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
    if (needed > memory)
      throw InputError("Mesh/X cells", "with these V cells a run needs about " +
                                           short_text(needed / 1e9) + " GB, but the machine has " +
                                           short_text(memory / 1e9) + " GB");
    Mesh uniform = Mesh::uniform(x_min, x_max, n_x, v_max, n_v, element);
    if (relative_width.empty())
      return uniform;
    return {graded(uniform.nodes(),
                   checked_function("Mesh/Relative width", relative_width, Sign::positive)),
            v_max, n_v, element};
  }
}
