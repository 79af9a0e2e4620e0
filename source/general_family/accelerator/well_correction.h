#pragma once

#include "general_family/discretization/problem.h"

namespace boltzsweep::general
{
  // Under a gate, a sweep carries the electrons through half a bounce, and so only a short way
  // along x. An error in their distribution over p_x and p_z would fade as slowly, and the
  // accelerator has too few functions to see it. This finds that error, in the manner of a
  // multigrid method.
  //
  // The electrons of a column of cells are taken to be in equilibrium along y. Their number n on
  // each line along y then obeys the kinetic equation summed over y and p_y,
  //
  //     (σ + escape) n + v_x ∂x n + E_x ∂px n = residual,
  //
  // with coefficients averaged over the column. The residual is what the sweep made of the traces
  // and of the walls' outflow, less what it was given. The gain of the collisions, and the total
  // number that flies in each direction, are left to the accelerator.
  class WellCorrection
  {
  public:
    // `problem` must outlive this object, and keep its rates of collisions.
    explicit WellCorrection(const Problem<2> &problem);

    // Correct the traces along y and the outflow that a steady sweep from `given` has left in
    // `swept`.
    void correct(const Parts<const double> &given, const Parts<double> &swept);

  private:
    // The number of a column's lower or upper `end`, for the electrons of one direction along x.
    static Eigen::Index node(const std::size_t column, const unsigned int end,
                             const unsigned int direction)
    {
      return Eigen::Index(4 * column + 2 * end + direction);
    }

    template <typename Value>
    Eigen::ArrayXd mean_on_lines(const Value &value_at) const;
    template <typename Work>
    void for_each_row(const Work &work) const;
    template <typename Work>
    void for_each_column(const Work &work) const;

    void add_to_sums(std::size_t cell, const Parts<const double> &given,
                     const Parts<double> &swept);
    void solve_column(std::size_t column, unsigned int direction);
    void add_error(std::size_t cell, const Parts<double> &swept) const;

    const Problem<2> &problem;
    Eigen::Index n_along, n_lines; // the lines of one slice, and all
    std::size_t n_columns;

    // By line: a Maxwellian's electrons, and their mean speeds along x and y.
    Eigen::ArrayXd masses, speeds_x, speeds_y;
    std::map<const Collisions<2> *, Eigen::ArrayXd> rates; // their mean σ

    // Of the lower and the upper wall: the flux weights of the electrons that it mirrors, by point,
    // and the mean speed at which it takes the others off their lines.
    std::array<Eigen::ArrayXd, 2> mirrored, escaping;

    // Integrals over y, by column: the electrons at both ends, and their sum times E_x.
    Eigen::Array2Xd electrons;
    Eigen::ArrayXd forces;

    Eigen::ArrayXXd losses;             // likewise times σ + escape, by line and column
    Eigen::ArrayXXd residuals, numbers; // by line and node
  };
}
