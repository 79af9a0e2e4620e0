#pragma once

#include "general_family/discretization/gauss_shares.h"
#include "general_family/discretization/momentum_axis.h"
#include "physics/band.h"

#include <array>
#include <functional>

namespace boltzsweep::general
{
  // How finely and how far the momenta are resolved, in thermal units.
  struct MomentumResolution
  {
    unsigned int n_cells;  // along each axis, on one side of zero
    unsigned int n_slices; // even in one dimension; zero if the momentum has no more components
                           // than space has
    double highest_energy; // along an axis
    bool is_graded = true; // or else the cells are equal
  };

  // The momenta of one quadrant, which is a part of momentum space where each of the `dim`
  // components along the device has one sign. The other quadrants are its mirror images, so all
  // share one list of points. Bit k of a quadrant's number is set if its electrons fly against axis
  // k.
  //
  // The components along the device have cells that are graded toward zero, with two Gauss points
  // in each. The remaining components feel no force, so they need only quadrature points, the
  // slices. A point's number suits the kernels: in one dimension the slice is its fastest index,
  // and in two its slowest, after the two axes.
  template <int dim>
  class MomentumSpace
  {
  public:
    static constexpr unsigned int n_quadrants = 1U << dim;

    MomentumSpace(const KaneBand &band, const MomentumResolution &resolution);

    // The energies at which `n` intervals end that are graded like the cells.
    static Vector graded_energies(unsigned int n, double highest_energy);

    std::size_t size() const { return weights.size(); }

    unsigned int n_cells() const { return static_cast<unsigned int>(nodes.size() - 1); }

    // A line is the points that differ only along one axis; a force moves electrons along it.
    std::size_t n_lines() const { return size() / (2 * n_cells()); }

    // The distance between the numbers of neighbouring points of a line.
    std::size_t stride(unsigned int axis) const;

    // The number of a line's slowest point.
    std::size_t first_of_line(const unsigned int axis, const std::size_t line) const
    {
      return line / stride(axis) * stride(axis) * 2 * n_cells() + line % stride(axis);
    }

    std::size_t line_of(const unsigned int axis, const std::size_t point) const
    {
      return point / (stride(axis) * 2 * n_cells()) * stride(axis) + point % stride(axis);
    }

    // The values of `f` where a line meets zero momentum, and where it ends.
    double at_rest(const double *f, unsigned int axis, std::size_t line) const;
    double at_end(const double *f, unsigned int axis, std::size_t line) const;

    // Calls add(row, column, value) for the entries of the upwind derivative along a unit force,
    // within the quadrant.
    void
    for_each_force_entry(unsigned int axis, Drift drift,
                         const std::function<void(std::size_t, std::size_t, double)> &add) const;

    KaneBand band;
    double highest_energy;
    Vector nodes;        // the ends of the cells along an axis, from zero
    Vector weights;      // of each point in the integral over the momenta
    Vector line_weights; // in an integral over a plane that the lines cross; the axes have the same
    Vector maxwellian_at_rest, maxwellian_at_end; // on each line; likewise
    Vector through_rest; // on each line, a Maxwellian's share in a unit flux across that plane
    Vector energies;
    std::array<Vector, dim> drifting;        // the speed along each axis times the Maxwellian
    Vector maxwellian;                       // its sum over all quadrants is one
    std::array<Vector, dim> momenta, speeds; // their components along each axis, without a sign
    std::array<Vector, dim> flux_weights;    // the speed along each axis times the weight

    // The error of the upwind derivative on the Maxwellian. The density times the force times this
    // is added to the source, so that the discrete force acts on a Maxwellian exactly. Otherwise
    // the Gaussian tail would undershoot, and that tail is what crosses a barrier.
    std::array<std::array<Vector, 2>, dim> balance; // by axis and Drift

  private:
    void set_balance(unsigned int axis);

    MomentumAxis along; // each axis of space
  };

  // The number of a quadrant or a corner without its bit for `axis`, and back with that `bit`.
  inline unsigned int without_bit(const unsigned int number, const unsigned int axis)
  {
    return (number >> (axis + 1) << axis) | (number & ((1U << axis) - 1));
  }

  inline unsigned int with_bit(const unsigned int rest, const unsigned int axis,
                               const unsigned int bit)
  {
    return (rest >> axis << (axis + 1)) | bit << axis | (rest & ((1U << axis) - 1));
  }

  // 1 if the electrons of a quadrant fly along `axis`, and −1 if against it.
  inline double direction_of(const unsigned int quadrant, const unsigned int axis)
  {
    return (quadrant >> axis & 1U) == 0 ? 1 : -1;
  }

  // What a force with the sign of `field` does along `axis` to the electrons of a quadrant.
  inline Drift drift_of(const unsigned int quadrant, const unsigned int axis, const double field)
  {
    return ((quadrant >> axis & 1U) == 0) == (field >= 0) ? rising : falling;
  }
}
