#pragma once

#include <boltzsweep/paper_family/distribution.h>

namespace boltzsweep
{
  /// The function |v| to the power `order`, projected on linear functions in each row. Integrating
  /// a discrete function against it gives that velocity moment exactly.
  Profile speed_power(const Mesh &mesh, unsigned int order);

  /// The product of |v| and the function `f` of v in row `j`, projected back on linear functions.
  inline Linear times_speed(const Mesh &mesh, const unsigned int j, const Linear &f)
  {
    const double v = mesh.v(j);
    return std::abs(v) * f + std::copysign(0.5 * mesh.dv(), v) * Linear{f.slope * (1. / 3), f.mean};
  }

  /// The integral over a half-space of the product of two functions of v.
  double half_integral(const Mesh &mesh, unsigned int half, const Profile &f, const Profile &g);

  /// The integrals over each half-space of f times |v| to the powers `order` and `order` + 1.
  std::array<HalfProfiles, 2> speed_moments(const Mesh &mesh, const Distribution &f,
                                            unsigned int order);

  /// The density ρ = ∫ f dv, as a function of x.
  Profile density_of(const Mesh &mesh, const Distribution &f);

  /// The limit of f in column `i` as v goes to zero within a half-space.
  Linear value_at_rest(const Distribution &f, unsigned int half, unsigned int i);

  /// The limit of f in column `i` at the largest speed of a half-space.
  Linear value_at_largest_speed(const Distribution &f, unsigned int half, unsigned int i);

  /// The half-space in which `field` speeds electrons up. It is the one into which the field
  /// carries them across v = 0.
  inline unsigned int rising_half(const double field)
  {
    return field >= 0 ? 0 : 1;
  }

  /// The values of f where it leaves the device, as a function of v. They are taken at the right
  /// end for v > 0, and at the left end for v < 0.
  Profile outflow_of(const Distribution &f);

  /// Compute the upwind flux of electrons toward +x through each face between columns and through
  /// the ends. `flux` holds ∫ |v| f dv of each half-space, and `entering` the flux that enters it
  /// at its upstream end. Only this upwind flux is conserved exactly by the scheme.
  void face_fluxes(const HalfProfiles &flux, const std::array<double, 2> &entering, Vector &faces);

  /// The integral of f² over phase space.
  double l2_norm_squared(const Mesh &mesh, const Distribution &f);

  /// The L² norm over x of a cellwise constant function.
  double l2_norm(const Mesh &mesh, const Vector &cell_values);
}
