#include "output/phase_space_patches.h"

#include <algorithm>

namespace boltzsweep
{
  namespace
  {
    // The cells from `first` to before `last` along one axis, and their ends.
    struct Span
    {
      unsigned int first, last;
      double low, high;

      // What `f` on a cell adds to the projection on the span.
      Linear share_of(const Linear &f, const double centre, const double width) const
      {
        const double fraction = width / (high - low);
        const double position = (2 * centre - low - high) / (high - low);
        return fraction * Linear{f.mean, 3 * position * f.mean + fraction * f.slope};
      }
    };

    Bilinear projection(const Mesh &mesh, const Distribution &f, const Span &x, const Span &v)
    {
      Bilinear sum;
      for (unsigned int i = x.first; i < x.last; ++i)
        for (unsigned int j = v.first; j < v.last; ++j)
        {
          const Bilinear cell = f.cell(i, j);
          const Linear level = x.share_of(cell.level, mesh.x(i), mesh.width(i));
          const Linear tilt = x.share_of(cell.tilt, mesh.x(i), mesh.width(i));
          const Linear means = v.share_of({level.mean, tilt.mean}, mesh.v(j), mesh.dv());
          const Linear slopes = v.share_of({level.slope, tilt.slope}, mesh.v(j), mesh.dv());
          sum.level += {means.mean, slopes.mean};
          sum.tilt += {means.slope, slopes.slope};
        }
      return sum;
    }
  }

  PhaseSpacePatches::PhaseSpacePatches(const Mesh &mesh, const Distribution &f,
                                       const unsigned int coarsening, const double scale)
  {
    std::vector<Span> columns, rows;
    for (unsigned int i = 0; i < mesh.n_x(); i = columns.back().last)
    {
      const unsigned int last = std::min(i + coarsening, mesh.n_x());
      columns.push_back({i, last, mesh.nodes()[i], mesh.nodes()[last]});
    }
    for (unsigned int j = 0, rest = mesh.n_v() / 2; j < mesh.n_v(); j = rows.back().last)
    {
      const unsigned int last =
          j < rest ? j + (rest - j - 1) % coarsening + 1 : std::min(j + coarsening, mesh.n_v());
      rows.push_back({j, last, mesh.v(j, -1), mesh.v(last - 1, 1)});
    }

    dealii::DataOutBase::Patch<2> patch;
    patch.reference_cell = dealii::ReferenceCells::Quadrilateral;
    patch.data.reinit(1, 4);
    patches.reserve(rows.size() * columns.size());
    for (const Span &v : rows)
      for (const Span &x : columns)
      {
        const Bilinear values = projection(mesh, f, x, v);
        for (unsigned int corner = 0; corner < 4; ++corner)
        {
          const bool right = corner % 2 == 1;
          const bool top = corner >= 2;
          patch.vertices[corner] = {right ? x.high : x.low, top ? v.high : v.low};
          patch.data(0, corner) =
              static_cast<float>(scale * values.at(top ? 1 : -1).at(right ? 1 : -1));
        }
        patch.patch_index = patches.size();
        patches.push_back(patch);
      }
  }
}
