#pragma once

#include "general_family/discretization/fitted_source.h"
#include "general_family/discretization/problem.h"
#include "general_family/transport/plane_kernel.h"

namespace boltzsweep::general
{
  // What the sweep of a plane needs of the momenta, in the kernel's form.
  struct MomentumCoefficients
  {
    explicit MomentumCoefficients(const Problem<2> &problem);

    std::vector<std::size_t> in_fours; // the points, in the order of the kernel's tables
    std::vector<kernels::PointSource> sources;
    std::vector<kernels::PointWeights> weights;
    Vector inverse_masses, couplings;
    double maxwellian_flux = 0; // of one quadrant, along either axis
  };

  // What the four quadrants of a cell have in common, along one axis.
  struct CellCoefficients
  {
    double inverse_width, field;
    std::array<double, 4>
        drift; // at each corner: the field times the density, and the fitted source
    FittedSource<2> fitted;
  };

  std::vector<std::array<CellCoefficients, 2>> cell_coefficients(const Problem<2> &problem,
                                                                 const Parts<const double> &given);
}
