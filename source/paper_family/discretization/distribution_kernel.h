#pragma once

#include <boltzsweep/paper_family/layout.h>

// Vectorised passes over one half-space of a distribution, whose electrons fly in `direction`.
namespace boltzsweep::kernels
{
  void combine(std::size_t size, double a, const double *f, double b, const double *g,
               double *result);

  void add_products(const Layout &layout, double direction,
                    const std::array<const Linear *, 2> &x_factors,
                    const std::array<const double *, 2> &v_factors, double *f);

  void integrate(const Layout &layout, double direction, const double *f,
                 const std::array<const double *, 2> &weights,
                 const std::array<Linear *, 2> &integrals);

  void column_norms_squared(const Layout &layout, const double *f, double *norms);
}
