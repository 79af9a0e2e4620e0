#pragma once

#include "output/vtu_series.h"

#include <boltzsweep/paper_family/phase_space_dofs.h>

namespace boltzsweep
{
  // Writes f through deal.II's DataOut. A cell of the files covers up to `coarsening` cells of the
  // mesh each way, all on one side of v = 0, and holds the bilinear L² projection of f.
  class PhaseSpaceOutput
  {
  public:
    // `mesh` must outlive this object.
    PhaseSpaceOutput(const Mesh &mesh, unsigned int coarsening);

    // Write `scale` times f as the file for the last of `times`.
    void write(const Distribution &f, double scale, const VtuSeries &series,
               const Vector &times) const;

  private:
    // The cells from `first` to before `last` along one axis, and the coordinates of their ends.
    struct Span
    {
      unsigned int first, last;
      double low, high;

      Linear share_of(const Linear &f, double centre, double width) const;
    };

    static std::vector<Span> column_spans(const Mesh &mesh, unsigned int coarsening);
    static std::vector<Span> row_spans(const Mesh &mesh, unsigned int coarsening);
    static Vector nodes_of(const std::vector<Span> &spans);
    Bilinear projection(const Distribution &f, const Span &x, const Span &v) const;

    const Mesh &mesh;
    std::vector<Span> columns, rows;
    PhaseSpaceDofs phase_space;
  };
}
