#pragma once

#include "general_family/discretization/momentum_space.h"

namespace boltzsweep::general
{
  // f at one place of a plane, summed over the slices, in thermal units. It is bilinear in each
  // momentum cell.
  class MomentumPlane
  {
  public:
    // It starts at zero. `momenta` must outlive this object.
    explicit MomentumPlane(const MomentumSpace<2> &momenta);

    // Add a quadrant's f times `factor`. Its values lie `stride` apart. Several threads may add at
    // once, each to a quadrant of its own.
    void add(unsigned int quadrant, const double *f, std::size_t stride, double factor);

    // The value at these shares of a momentum cell. The cells count from the most negative momenta.
    double in_cell(const std::array<std::size_t, 2> &cell,
                   const std::array<double, 2> &shares) const;

    Vector values; // by quadrant, and then by the Gauss points along y and along x

  private:
    const MomentumSpace<2> &momenta;
  };
}
