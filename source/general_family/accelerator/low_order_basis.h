#pragma once

#include "general_family/discretization/problem.h"
#include "linear_algebra/dense_matrix.h"

#include <Eigen/SparseCore>

namespace boltzsweep::general
{
  // The few functions z of the momentum on which the accelerator works, in each quadrant: hats in
  // the energy, which sum to one. One dimension can afford many. Two dimensions have only the
  // constant, and with phonons the energy.
  // The error is sought as a shape times a sum of them, and its equation is tested with them.
  //
  // Every matrix of that small system is linear in the shape. So each is kept as a sparse Table,
  // with a column for each momentum point and a row for each entry, in Eigen's order by columns.
  template <int dim>
  class LowOrderBasis
  {
  public:
    using Table = Eigen::SparseMatrix<double, Eigen::RowMajor>;

    explicit LowOrderBasis(const Problem<dim> &problem);

    Eigen::Index size() const { return values.cols(); }

    // The tested fluxes that a wall face sends back for the `outflow`. Both are by quadrant and
    // corner, as in Problem::first_on_face().
    Eigen::VectorXd tested_return(const Problem<dim> &problem, std::size_t face,
                                  Eigen::VectorXd outflow) const;

    Table values; // z_j at each point, as a plain matrix

    Table sums;     // ∫ z_j shape
    Table products; // ∫ z_i z_j shape
    Table tallies;  // ∫ B_g z_j shape, with the hats B_g of the collisions

    // By axis.
    std::array<Table, dim> fluxes;                // ∫ |v| z_i z_j shape
    std::array<Table, dim> spreads;               // ∫ v² shape
    std::array<std::array<Table, 2>, dim> forces; // ∫ z_i ∂p(z_j shape), by Drift
    std::array<Table, dim> traces;                // z_j shape where each line meets zero momentum

    // Plain matrices, by axis: what a unit on each line at zero momentum gives the test functions,
    // the tested balance, by Drift, and the tested |v| M. The last two have one column for the
    // density, or if Problem::balances_lines() one for the trace on each line.
    std::array<ByRows, dim> entering;
    std::array<std::array<ByRows, 2>, dim> balance;
    std::array<ByRows, dim> drifting;

    // Dense, for the many momentum points on the boundary: `values`, and the tests of a flux by
    // axis.
    Eigen::MatrixXd at_points;
    std::array<ByRows, dim> outflows;

  private:
    void set_values(const typename Collisions<dim>::Lattice &lattice);
    void set_axis(const MomentumSpace<dim> &momenta, unsigned int axis);
    void set_balance(const Problem<dim> &problem, unsigned int axis);
  };
}
