#pragma once

#include "general_family/accelerator/low_order_basis.h"
#include "general_family/transport/sweep.h"

namespace boltzsweep::general
{
  // The operator L − K of the Accelerator in one cell. With the shape s, which is the cell's mean
  // of |f| with a floor added, the error in a quadrant is
  //
  //     ψ = Σ a_j s z_j / ∫ s z_j.
  //
  // So an amplitude a_j is a number of electrons. Each matrix has a column for it, and a row for
  // each test z_i.
  template <int dim>
  struct LowOrderCell
  {
    using Matrix = Eigen::MatrixXd;

    // The tested gain of the collisions.
    struct Gain
    {
      Eigen::VectorXd of_density;
      Matrix of_excess;
    };

    struct Quadrant
    {
      Eigen::VectorXd scales; // 1 / ∫ s z_j
      Matrix slowing;         // ∫ z_i (shift + σ) s z_j, without the `scales`
      Matrix removal;         // that with the `scales`, plus the force's term
      Matrix excess;          // the γ of Collisions, for each trial function

      // By axis.
      std::array<Matrix, dim> flux;   // ∫ z_i |v| ψ
      std::array<Matrix, dim> traces; // at zero momentum, by line; only where the force slows down
      std::array<Eigen::VectorXd, dim> force_on_shape; // for a unit force
      std::array<double, dim> diffusion;               // ∫ v² shape/σ
    };

    std::array<double, dim> field;
    const Gain *gain;
    std::array<Quadrant, MomentumSpace<dim>::n_quadrants> quadrants;
  };

  // Makes the LowOrderCells from the means of a distribution, as a sweep shows them.
  template <int dim>
  class LowOrderCells
  {
  public:
    // Both arguments must outlive this object.
    LowOrderCells(const Problem<dim> &problem, const LowOrderBasis<dim> &basis);

    // Start anew, for a sweep from `given`. The watcher must be shown all cells and quadrants.
    MeansWatcher begin(double shift, const Parts<const double> &given);

    void clear()
    {
      cells.clear();
      wall_shapes.clear();
    }

    const LowOrderCell<dim> &operator[](const std::size_t cell) const { return cells[cell]; }

    // The shape of a quadrant that leaves through a wall face.
    const Eigen::VectorXd &shape_at_wall(const std::size_t face, const unsigned int pair) const
    {
      return wall_shapes[face * Problem<dim>::n_pairs + pair];
    }

    // The shape for the `means` of f in a cell of that density.
    Eigen::VectorXd shape_of(const Eigen::VectorXd &means, double density) const;

    double shift = 0; // of the last begin()

  private:
    class Batch;

    const Problem<dim> &problem;
    const LowOrderBasis<dim> &basis;
    Eigen::VectorXd floor; // for unit density
    std::vector<LowOrderCell<dim>> cells;
    std::map<const Collisions<dim> *, typename LowOrderCell<dim>::Gain> gains;
    std::vector<Eigen::VectorXd> wall_shapes;
  };
}
