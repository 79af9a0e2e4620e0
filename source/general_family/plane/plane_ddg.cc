#include "general_family/plane/plane_ddg.h"

#include "drift_diffusion/ddg_forms.h"
#include "linear_algebra/sparse_system.h"

#include <deal.II/fe/fe_dgq.h>

#include <limits>

namespace boltzsweep::general
{
  namespace
  {
    using Face = SpaceMesh<2>::Face;
    constexpr unsigned int n_corners = SpaceMesh<2>::n_corners;

    // The cell behind the upper face along an axis, unless that is a contact or a mirror.
    std::optional<unsigned int> upper_neighbour(const SpaceMesh<2> &mesh, const unsigned int cell,
                                                const unsigned int axis)
    {
      const Face &face = mesh.cells[cell].faces[axis][1];
      Assert(face.kind != Face::remote, dealii::ExcMessage("The mesh must be whole."));
      if (face.kind == Face::inner)
        return face.number;
      if (face.kind != Face::periodic)
        return std::nullopt;
      SpaceMesh<2>::Position first = mesh.cells[cell].position;
      first[axis] = 0;
      return mesh.partition.box_of(0).index_of(first);
    }

    SparseSystem::Pattern pattern_of(const SpaceMesh<2> &mesh)
    {
      SparseSystem::Pattern pattern;
      const auto couple = [&pattern](const unsigned int test, const unsigned int trial)
      {
        for (unsigned int a = 0; a < n_corners; ++a)
          for (unsigned int b = 0; b < n_corners; ++b)
            pattern.emplace_back(n_corners * test + a, n_corners * trial + b);
      };
      for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
      {
        couple(cell, cell);
        for (const unsigned int axis : {0, 1})
          if (const auto neighbour = upper_neighbour(mesh, cell, axis))
          {
            couple(cell, *neighbour);
            couple(*neighbour, cell);
          }
      }
      return pattern;
    }
  }

  // The element is the product of two on a line, and so is each term of the operator.
  struct PlaneDdg::Implementation
  {
    explicit Implementation(const SpaceMesh<2> &mesh)
        : mesh(mesh),
          system(n_corners * mesh.cells.size(), pattern_of(mesh))
    {
      for (const unsigned int axis : {0, 1})
        lines[axis] = ddg::integrate_cells(mesh.nodes[axis], dealii::FE_DGQ<1>(1));
    }

    const ddg::Cell &along(const unsigned int axis, const unsigned int cell) const
    {
      return lines[axis][mesh.cells[cell].position[axis]];
    }

    // Add the product of terms along an axis and the mass across it.
    void add(const unsigned int axis, const unsigned int test, const unsigned int trial,
             const ddg::Block &terms)
    {
      const unsigned int other = 1 - axis;
      const ddg::Block &mass = along(other, test).mass;
      for (unsigned int a = 0; a < n_corners; ++a)
        for (unsigned int b = 0; b < n_corners; ++b)
          system.add(n_corners * test + a, n_corners * trial + b,
                     terms[a >> axis & 1U][b >> axis & 1U] *
                         mass[a >> other & 1U][b >> other & 1U]);
    }

    // Add the terms of ∂(drift φ − diffusion ∂φ) along an axis, and of shift φ.
    void add_axis(const unsigned int axis, const double shift, const Vector &diffusion,
                  const Vector &drift)
    {
      const auto side = [&](const unsigned int cell, const unsigned int face) {
        return ddg::Side{along(axis, cell), face, diffusion[cell], drift[cell]};
      };
      for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
      {
        add(axis, cell, cell, along(axis, cell).block(shift, diffusion[cell], drift[cell]));
        const std::optional<unsigned int> neighbour = upper_neighbour(mesh, cell, axis);
        if (!neighbour)
          continue;
        const std::array cells = {cell, *neighbour};
        const std::array sides = {side(cell, ddg::right_face), side(*neighbour, ddg::left_face)};
        for (const unsigned int test : {0, 1})
          for (const unsigned int trial : {0, 1})
            add(axis, cells[test], cells[trial],
                ddg::face_block({sides[0], sides[1]}, sides[test], sides[trial]));
      }
      for (const auto &face : mesh.contact_faces)
        if (face.axis == axis)
        {
          const ddg::Side only = side(face.cell, face.side);
          add(axis, face.cell, face.cell, ddg::face_block({only}, only, only));
        }
    }

    const SpaceMesh<2> &mesh;
    std::array<std::vector<ddg::Cell>, 2> lines;
    SparseSystem system;
  };

  PlaneDdg::PlaneDdg(const SpaceMesh<2> &mesh)
      : implementation(std::make_unique<Implementation>(mesh))
  {
  }

  PlaneDdg::~PlaneDdg() = default;

  Vector PlaneDdg::solve(const double shift, const Vector &diffusion,
                         const std::array<Vector, 2> &drift, const Vector &source)
  {
    Implementation &self = *implementation;
    const auto &cells = self.mesh.cells;
    AssertDimension(diffusion.size(), cells.size());
    AssertDimension(source.size(), n_corners * cells.size());

    self.system.set_zero();
    for (const unsigned int axis : {0, 1})
    {
      AssertDimension(drift[axis].size(), cells.size());
      self.add_axis(axis, shift / 2, diffusion, drift[axis]);
    }
    if (!self.system.factorize())
      return Vector(source.size(), std::numeric_limits<double>::quiet_NaN());

    Vector load(source.size());
    for (std::size_t cell = 0; cell < cells.size(); ++cell)
      for (unsigned int a = 0; a < n_corners; ++a)
        for (unsigned int b = 0; b < n_corners; ++b)
          load[n_corners * cell + a] += cells[cell].mass[a][b] * source[n_corners * cell + b];
    return self.system.solve(load);
  }
}
