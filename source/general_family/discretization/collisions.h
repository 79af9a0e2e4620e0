#pragma once

#include "general_family/discretization/hats.h"
#include "general_family/discretization/momentum_space.h"
#include "physics/scattering.h"

#include <Eigen/Core>

namespace boltzsweep::general
{
  // The collision operator of one place, Q f = gain − σ f. The gain is the same in all quadrants:
  //
  //     gain = σ (ρ M + Σ γ_g B_g(e)).
  //
  // σ is the rate at which electrons leave a momentum, M the Maxwellian, and B_g are hat functions
  // of the energy. The excess γ says how far the scattered electrons are from a Maxwellian. The
  // density ρ and γ are all that the iteration needs to know of f's collisions.
  //
  // With relaxation there is no excess. With phonons, f − ρ M is projected on the hats with the
  // weight σ. That alone would be elastic scattering, and a Galerkin matrix then moves the
  // electrons that emit or absorb a phonon. So Q M = 0 and ∫ Q f = 0 hold to round-off on any mesh,
  // and elastic collisions neither heat nor cool, however frequent they are
  // (doc/silicon-method.md).
  template <int dim>
  class Collisions
  {
  public:
    // What the places of one device share: the hats, and the lattice's own scattering.
    class Lattice
    {
    public:
      // Both arguments must outlive this object. Without `scattering`, electrons only relax.
      Lattice(const MomentumSpace<dim> &momenta, const Scattering *scattering);

      // The number of hats.
      std::size_t n_groups() const { return group_energies.size(); }

      const MomentumSpace<dim> &momenta;
      const Scattering *scattering;
      Vector group_energies;    // the hats' nodes
      std::vector<Hats> hats;   // at each momentum point
      Vector rates;             // at each momentum point
      Eigen::MatrixXd transfer; // the electrons that phonons bring to one hat from another, net
    };

    // Relaxation at a constant rate. `lattice` must outlive this object.
    Collisions(const Lattice &lattice, double rate);

    // Phonons, impurities and an interface of that strength.
    Collisions(const Lattice &lattice, const Impurities &impurities, double surface = 0);

    // σ at each momentum point.
    const Vector &rates() const { return loss_rates; }

    // Set `gain` at each momentum point.
    void emit(double density, const double *excess, double *gain) const;

    // Add to `collided` the electrons of `f` that collide near the node of each hat. `f` may be the
    // sum of the quadrants.
    void tally(const double *f, double *collided) const;

    // Those of the Maxwellian, in all quadrants.
    const Vector &tallies_of_maxwellian() const { return maxwellian_tallies; }

    // Turn the tallies of a distribution with the given density into its projection on the hats,
    // less the Maxwellian; or go on to the excess.
    void to_projection(double density, double *tallies) const;
    void to_excess(double density, double *tallies) const;

    // The low-field mobility in thermal units, which is a length. It is infinite without
    // collisions.
    double free_path() const { return mean_free_path; }

    // The share of a Maxwellian's collisions that a unit excess in the hat `group` stands for.
    double importance(const std::size_t group) const { return importances[group]; }

    // Electrons that drift along an axis have an f that is odd in that momentum, as v M/σ. This is
    // that shape less the Maxwellian's, for the same flux. Only in two dimensions.
    struct DriftShape
    {
      Vector at_points;
      Vector at_rest; // on the lines along the other axis
    };
    const DriftShape &drift_shape(const unsigned int axis) const { return drift_shapes[axis]; }

  private:
    void set_drift_shapes();
    void solve_mass_matrix(double *values) const;

    const Lattice &lattice;
    Vector loss_rates;
    double mean_free_path = 0;
    Vector maxwellian_tallies, importances;
    std::array<DriftShape, dim> drift_shapes;
    Vector inverse_pivots, multipliers; // the hats' tridiagonal mass matrix, factorised
  };
}
