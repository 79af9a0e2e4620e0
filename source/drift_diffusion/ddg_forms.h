#pragma once

#include <boltzsweep/base/linear.h>

#include <deal.II/fe/fe.h>

#include <array>

// The terms of the direct DG method with interface correction (DDG-IC) on a line, for linear shape
// functions. Those on rectangles are their products with the mass matrix across.
namespace boltzsweep::ddg
{
  using Shapes = std::array<double, 2>;
  using Block = std::array<Shapes, 2>; // by test and by trial function

  // deal.II's numbers of the faces of a cell.
  constexpr unsigned int left_face = 0;
  constexpr unsigned int right_face = 1;

  // The integrals of a cell's shape functions, for coefficients that are one. The field changes
  // in every iteration, so these are computed once and only multiplied by the new coefficients.
  struct Cell
  {
    // The cell's terms of shift φ + ∂x (drift φ − diffusion ∂x φ).
    Block block(double shift, double diffusion, double drift) const;

    std::array<dealii::types::global_dof_index, 2> dofs;
    double width;
    Block mass, stiffness, advection;
    std::array<Shapes, 2> face_values;
    Shapes gradients;
  };

  std::vector<Cell> integrate_cells(const Vector &nodes, const dealii::FiniteElement<1> &element);

  // A cell as one of its faces sees it.
  struct Side
  {
    double normal() const { return face == left_face ? -1 : 1; }
    double value(const unsigned int a) const { return cell.face_values[face][a]; }
    double jump(const unsigned int a) const { return -normal() * value(a); }
    double flux(const unsigned int a) const { return diffusion * cell.gradients[a]; }
    double outflow(const unsigned int a) const
    {
      return drift * normal() > 0 ? drift * value(a) : 0;
    }

    const Cell &cell;
    unsigned int face;
    double diffusion, drift;
  };

  // The terms of a face that couple two of its `sides`. It has only one side at a contact.
  Block face_block(std::initializer_list<Side> sides, const Side &test, const Side &trial);
}
